#include "diagnostics/self_check.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <vector>

#include "export/in_space.hpp"
#include "job/job.hpp"
#include "picture/paint.hpp"
#include "picture/solid/solid_painter.hpp"
#include "readers/load.hpp"

namespace lsys {
namespace {

struct Check {
  const char* subject;
  const char* system;  ///< A bundled name, or its text.
  std::uint32_t iterations;
};

constexpr std::array kChecks{
    Check{"branches", "branching_3", 5},
    Check{"level of detail", "dragon", 17},
    Check{"chance", "stochastic_plant", 8},
    Check{"parameters", "row_of_trees", 10},
    Check{"powers", "axiom: A(0)\nA(n) : 2^n < 2048 -> F((n*n)^0.5)+(log10(10^n))A(n+1)", 14},
    Check{"contexts", "hogeweg_hesper", 30},
    Check{"3D", "hilbert_3d", 3},
    Check{"polygons", "bush_3d", 5},
    Check{"tropism", "ternary_tree", 4}};

constexpr View kCheckedView{.width = 128, .height = 128};

struct Outcome {
  std::string word;
  std::vector<double> coordinates;
  std::vector<double> single_coordinates;
  kernels::Vector3 area{0, 0, 0};  // Any triangulation of the polygons has the same.
  std::vector<bool> inked;

  Outcome(const System& system, const Options& options) {
    Job job(system, options, Answer::frames);
    job.word().spell({}, {[&](std::string_view text) { word += text; }});
    add_segments<double>(job, coordinates);
    add_segments<float>(job, single_coordinates);
    job.figure().stream_triangles(false, [&](std::span<const kernels::Triangle> triangles) {
      for (const auto& [a, b, c, shade] : triangles) area = area + (b - a).cross(c - a);
    });
    add_picture(job);
  }

  template <class Real>
  static void add_segments(Job& job, std::vector<double>& numbers) {
    stream_in_space<Real>(job, kAllSegments, [&](const auto& chunk) {
      for (const auto& line : chunk.lines) {
        const auto [x0, y0, z0, x1, y1, z1] = in_space(line);
        numbers.insert(numbers.end(), {x0, y0, z0, x1, y1, z1});
      }
    });
  }

  void add_picture(Job& job) {
    const Frame frame = frame_figure(job.system(), job.figure().outline(), kCheckedView);
    if (!job.plan().draws_solids()) {
      return paint(job.engine(), *make_scene(job, frame, {.strokes = 1e8}), frame,
                   [&](const Band& band) {
                     for (const kernels::Pixel pixel : band.pixels)
                       inked.push_back((pixel >> 8 & 0x7F) > 64);
                   });
    }
    SolidPainter painter(job, frame);
    kernels::HostReader<Color> reader(job.engine().memory());
    for (const Color color : reader.read(painter.paint(0, frame.height)))
      inked.push_back(color.red < 200);
  }
};

bool are_close(const std::vector<double>& expected, const std::vector<double>& found,
               double share) {
  double reach = 0;
  for (const double value : expected) reach = std::max(reach, std::abs(value));
  return std::ranges::equal(expected, found,
                            [&](double a, double b) { return std::abs(a - b) <= share * reach; });
}

const char* difference(const Outcome& expected, const Outcome& found) {
  if (found.word != expected.word) return "the word differs";
  if (!are_close(expected.coordinates, found.coordinates, 1e-9)) return "the segments differ";
  if (!are_close(expected.coordinates, found.single_coordinates, 1e-5))
    return "the segments differ in single precision";
  if (!((found.area - expected.area).length() <= 1e-6 * expected.area.length()))
    return "the polygons differ";
  std::size_t inked = 0;
  std::size_t differing = 0;
  for (std::size_t i = 0; i < expected.inked.size(); ++i) {
    inked += expected.inked[i] ? 1 : 0;
    differing += expected.inked[i] != found.inked.at(i) ? 1 : 0;
  }
  return differing * 10 < inked ? nullptr : "the picture differs";
}

}  // namespace

std::string checked_subjects() {
  std::string names;
  for (const Check& check : kChecks) names.append(names.empty() ? "" : ", ").append(check.subject);
  return names;
}

std::optional<std::string> check_backend(Backend backend, const WarningSink& warn) {
  for (const auto& [subject, source, iterations] : kChecks) {
    System system = std::string_view(source).starts_with("axiom") ? parse_system(source)
                                                                  : load_bundled_system(source);
    system.iterations = iterations;
    const Outcome expected(system, {.backend = Backend::cpu, .method = Method::scan, .threads = 1});
    for (const Method method : {Method::automatic, Method::scan}) {
      try {
        // A small budget, so that the longer words span several chunks.
        const Outcome found(
            system, {.backend = backend, .method = method, .memory = 32 << 20, .warn = warn});
        if (const char* fault = difference(expected, found))
          return fmt::format("{}: {}", subject, fault);
      } catch (const Error& error) {
        return fmt::format("{}: {}", subject, error.what());
      }
    }
  }
  return std::nullopt;
}

}  // namespace lsys
