#include "diagnostics/stage_benchmark.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "export/format.hpp"
#include "export/in_space.hpp"
#include "picture/paint.hpp"
#include "readers/load.hpp"

namespace lsys {
namespace {

struct Fingerprint {
  std::uint64_t word = 0xCBF29CE484222325;  // FNV-1a.
  std::uint64_t segments = 0;
  double sum = 0;
  double magnitude = 0;

  Fingerprint(const System& system, const Options& options) {
    Job job(system, options);
    job.word().spell({}, {[&](std::string_view text) {
                       for (const char byte : text)
                         word = (word ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
                     }});
    stream_in_space<double>(job, kAllSegments, [&](const auto& chunk) {
      for (const auto& one : chunk.lines) {
        const Segment3<double> line = in_space(one);
        // The weight varies, so that segments out of order change the sum.
        const double term =
            (line.x0 + 2 * line.y0 + 3 * line.z0 + 5 * line.x1 + 7 * line.y1 + 11 * line.z1) *
            static_cast<double>(1 + segments++ % 13);
        sum += term;
        magnitude += std::abs(term);
      }
    });
  }

  bool matches(const Fingerprint& other) const {
    return word == other.word && segments == other.segments &&
           std::abs(sum - other.sum) <= 1e-9 * magnitude;
  }
};

void trace_nowhere(Job& job) {
  stream_in_space<double>(job, kAllSegments, [](const auto& /*chunk*/) {});
}

void paint_nowhere(Job& job) {
  const Frame frame = frame_figure(job.system(), job.figure().outline(), {});
  paint(job.engine(), *make_streamed_scene(job, frame), frame, [](const Band& /*band*/) {});
}

void write_nowhere(Job& job) {
  OutputFile nowhere("/dev/null", {});
  kSvgFormat.write(job, {}, nowhere);
  job.engine().clock().note(Stage::write, static_cast<double>(nowhere.bytes_written()),
                            job.engine().memory().peak());
}

}  // namespace

Measurement measure_stages(const System& system, const Options& options, unsigned runs) {
  Job sizes(system, options);
  sizes.guard().check_drawing();
  Options plainest = options;
  plainest.backend = Backend::cpu;
  plainest.method = Method::scan;
  plainest.threads = 1;
  plainest.warn = {};
  Options timed = options;
  timed.warn = {};
  const Fingerprint found(system, timed);
  Measurement measurement{sizes.counts().symbols.get_ui(),
                          found.segments,
                          {},
                          found.word,
                          found.matches({system, plainest})};

  System flat = system;
  flat.style = {.shade = Shade::flat};
  const auto time = [&](void (*work)(Job&), const std::vector<Stage>& stages) {
    std::vector<StageTimes> times;
    StageLoads loads{};
    for (unsigned run = 0; run < runs; ++run) {
      Job job(flat, timed, Answer::output, {.timed = true});
      work(job);
      times.push_back(job.engine().clock().times());
      loads = job.engine().clock().loads();
    }
    for (const Stage stage : stages) {
      const auto i = static_cast<std::size_t>(stage);
      std::sort(times.begin(), times.end(),
                [&](const auto& a, const auto& b) { return a[i] < b[i]; });
      const double median = (times[(runs - 1) / 2][i] + times[runs / 2][i]) / 2;
      measurement.stages.push_back(
          {stage, median, times.front()[i], times.back()[i], loads[i].bytes, loads[i].peak});
    }
  };
  std::vector<Stage> tracing{Stage::expand, Stage::match, Stage::scan, Stage::emit};
  if (options.backend != Backend::cpu) tracing.push_back(Stage::transfer);
  time(trace_nowhere, tracing);
  time(paint_nowhere, {Stage::raster});
  time(write_nowhere, {Stage::write});
  return measurement;
}

double measure_picture(const System& system, const Options& options, unsigned runs) {
  std::vector<double> seconds;
  for (unsigned run = 0; run < runs; ++run) {
    Job job(system, options, Answer::output, {.timed = true});
    OutputFile nowhere("/dev/null", {});
    job.engine().clock().restart();
    job.engine().clock().during(Stage::other, [&] { kPngFormat.write(job, {}, nowhere); });
    const StageTimes times = job.engine().clock().times();
    seconds.push_back(std::accumulate(times.begin(), times.end(), 0.0));
  }
  std::sort(seconds.begin(), seconds.end());
  return (seconds[(runs - 1) / 2] + seconds[runs / 2]) / 2;
}

std::vector<System> picture_suite() {
  std::vector<System> suite;
  for (const auto& [name, iterations] :
       {std::pair{"dragon", 60U}, {"branching_3", 30U}, {"bush_3d", 10U}})
    suite.emplace_back(load_bundled_system(name)).iterations = iterations;
  return suite;
}

std::vector<System> standard_suite() {
  struct Entry {
    const char* name;
    std::uint32_t smaller;
    std::uint32_t larger;
  };
  std::vector<System> suite;
  for (const auto [name, smaller, larger] : {Entry{"branching_3", 7, 8},
                                             {"plant_01", 12, 14},
                                             {"dragon", 20, 23},
                                             {"koch_island", 6, 7},
                                             {"hexagonal_gosper", 7, 8},
                                             {"stochastic_plant", 10, 12},
                                             {"hogeweg_hesper", 55, 64},
                                             {"row_of_trees", 17, 20},
                                             {"hilbert_3d", 7, 8}}) {
    for (const std::uint32_t iterations : {smaller, larger}) {
      suite.emplace_back(load_bundled_system(name)).iterations = iterations;
    }
  }
  return suite;
}

}  // namespace lsys
