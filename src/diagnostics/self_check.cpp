#include "diagnostics/self_check.hpp"

#include <fmt/core.h>

#include <cmath>
#include <vector>

#include "job/job.hpp"
#include "picture/paint.hpp"
#include "readers/load.hpp"

namespace lsys {
namespace {

struct Outcome {
  std::string word;
  std::vector<Segment<double>> lines;
  std::vector<bool> inked;

  Outcome(const System& system, const Options& options) {
    Job job(system, options, Answer::frames);
    job.word().spell({}, {[&](std::string_view text) { word += text; }});
    job.figure().stream<Segment<double>>({}, [&](const auto& chunk) {
      lines.insert(lines.end(), chunk.lines.begin(), chunk.lines.end());
    });
    const Frame frame = frame_figure(system, job.figure().outline(), {.width = 256, .height = 256});
    paint(job.engine(), *make_scene(job, frame, {.strokes = 1e8}), frame, [&](const Band& band) {
      for (const kernels::Pixel pixel : band.pixels) inked.push_back((pixel >> 8 & 0x7F) > 64);
    });
  }
};

const char* difference(const Outcome& expected, const Outcome& found) {
  if (found.word != expected.word) return "the word differs";
  if (found.lines.size() != expected.lines.size()) return "the number of segments differs";
  for (std::size_t i = 0; i < found.lines.size(); ++i) {
    const Segment<double>& a = expected.lines[i];
    const Segment<double>& b = found.lines[i];
    if (!(std::hypot(a.x0 - b.x0, a.y0 - b.y0) + std::hypot(a.x1 - b.x1, a.y1 - b.y1) < 1e-6)) {
      return "a segment differs";
    }
  }
  std::size_t inked = 0;
  std::size_t differing = 0;
  for (std::size_t i = 0; i < expected.inked.size(); ++i) {
    inked += expected.inked[i] ? 1 : 0;
    differing += expected.inked[i] != found.inked.at(i) ? 1 : 0;
  }
  return differing * 10 < inked ? nullptr : "the picture differs";
}

}  // namespace

std::optional<std::string> check_backend(Backend backend) {
  for (const auto& [name, iterations] :
       {std::pair{"branching_3", 6U}, {"dragon", 17U}, {"stochastic_plant", 9U}}) {
    System system = load_bundled_system(name);
    system.iterations = iterations;
    const Outcome expected(system, {.backend = Backend::cpu, .method = Method::scan, .threads = 1});
    for (const Method method : {Method::automatic, Method::scan}) {
      try {
        // A small budget, so that the word spans several chunks.
        const Outcome found(system, {.backend = backend, .method = method, .memory = 32 << 20});
        if (const char* fault = difference(expected, found))
          return fmt::format("{}: {}", name, fault);
      } catch (const Error& error) {
        return fmt::format("{}: {}", name, error.what());
      }
    }
  }
  return std::nullopt;
}

}  // namespace lsys
