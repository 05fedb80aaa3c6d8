#include "diagnostics/stage_benchmark.hpp"

#include <algorithm>
#include <cmath>

#include "diagnostics/whole_way.hpp"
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

template <class Real>
void trace_nowhere(Job& job) {
  stream_in_space<Real>(job, kAllSegments, [](const auto& /*chunk*/) {});
}

void paint_nowhere(Job& job) {
  const Frame frame = frame_figure(job.system(), job.overview(), {});
  paint(job.engine(), *make_streamed_strokes(job, frame), frame, [](const Band& /*band*/) {});
}

void write_nowhere(Job& job) {
  OutputFile nowhere("/dev/null", {});
  kSvgFormat.write(job, {}, nowhere);
  job.engine().clock().note(Stage::write, static_cast<double>(nowhere.bytes_written()),
                            job.engine().memory().peak());
}

std::vector<StageFigures> time_stages(const System& system, const Options& options, unsigned runs,
                                      void (*work)(Job&), const std::vector<Stage>& stages,
                                      const Measurement& whole) {
  StageRuns timed;
  for (unsigned run = 0; run < runs; ++run) {
    Job job(system, options, Answer::output, {.timed = true});
    work(job);
    timed.add(job.engine());
  }
  return timed.figures(stages, whole);
}

}  // namespace

Measurement measure_stages(const System& system, const Options& options, Precision precision,
                           unsigned runs) {
  Job sizes(system, options);
  sizes.guard().check_drawing();
  Options plainest = options;
  plainest.backend = Backend::cpu;
  plainest.method = Method::scan;
  plainest.threads = 1;
  plainest.warn = {};
  Options timed = options;
  timed.warn = {};
  const Fingerprint fingerprint(system, timed);
  Measurement found{.symbols = sizes.counts().symbols.get_ui(),
                    .segments = fingerprint.segments,
                    .checksum = fingerprint.word,
                    .is_correct = fingerprint.matches({system, plainest})};

  System flat = system;
  flat.style = {.shade = Shade::flat};
  time_to_host(flat, timed, precision, runs, found);
  if (options.backend == Backend::cuda) time_on_card(flat, timed, precision, runs, found);
  found.stages.push_back(time_stages(flat, timed, runs, paint_nowhere, {Stage::raster}, found)[0]);
  found.stages.push_back(time_stages(flat, timed, runs, write_nowhere, {Stage::write}, found)[0]);
  if (options.method == Method::scan) return found;
  timed.method = Method::scan;
  const auto trace = precision == Precision::float32 ? trace_nowhere<float> : trace_nowhere<double>;
  found.full_word =
      time_stages(flat, timed, runs, trace, {Stage::expand, Stage::match, Stage::scan}, found);
  return found;
}

bool has_only_a_picture(const System& system, const Options& options) {
  bool is_so = false;
  with_recovery(options, [&](Options quiet) {
    quiet.warn = {};
    Job job(system, quiet);
    is_so = job.guard().refusal({.segments = true}) && job.picture_plan().draws_any_depth();
  });
  return is_so;
}

Timing measure_picture(const System& system, const Options& options, const View& view,
                       unsigned runs) {
  std::vector<double> seconds;
  for (unsigned run = 0; run < runs; ++run) {
    Job job(system, options);
    OutputFile nowhere("/dev/null", {});
    job.engine();
    seconds.push_back(seconds_of([&] { kPngFormat.write(job, {.view = view}, nowhere); }));
  }
  return Timing::of(seconds);
}

std::string_view kind_of_system(const System& system) {
  const Grammar grammar(system);
  const Features features(grammar);
  if (grammar.has_contexts()) return "contexts";
  if (!features.is_affine) return "steered";
  if (grammar.is_stochastic()) return "chance";
  if (grammar.is_conditional) return "parameters";
  if (features.is_3d) return "3D";
  return features.has_branches ? "flat plants" : "flat curves";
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
                                             {"hilbert_3d", 7, 8},
                                             {"honda_tree", 19, 22}}) {
    for (const std::uint32_t iterations : {smaller, larger}) {
      suite.emplace_back(load_bundled_system(name)).iterations = iterations;
    }
  }
  return suite;
}

}  // namespace lsys
