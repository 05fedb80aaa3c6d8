// Timing each stage of a job, for `lsys bench`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "backends/stage_clock.hpp"
#include "diagnostics/timing.hpp"
#include "lsys/render.hpp"

namespace lsys {

/// The time and the work of one stage, or of the whole way to segments.
struct StageFigures {
  std::string_view name;
  Timing seconds;
  // The tokens that the stage really handled. With cached blocks, the first three stages see few,
  // and their segments are scaled down in proportion.
  double symbols;
  double segments;
  double bytes;               ///< Read and written in one run, by the count of docs/performance.md.
  std::size_t peak_bytes;     ///< Of working memory.
  bool takes_tokens = false;  ///< Whether it is one of the three passes over the word.
};

struct Measurement {
  std::uint64_t symbols;
  std::uint64_t segments;
  StageFigures total{};        ///< From the system to segments in the host's memory.
  StageFigures store_limit{};  ///< Only writing as many bytes there, on all threads.
  std::vector<StageFigures> stages{};
  /// The three passes by Method::scan. Empty if `stages` has them on the full word already.
  std::vector<StageFigures> full_word{};
  std::uint64_t checksum;  ///< Of the word.
  /// Whether the word and the sum of the segments agree with one CPU thread by `scan`.
  bool is_correct;
};

/// Runs `system` through every stage `runs` times, after once more to warm up and check. The stages
/// up to `emit` and `transfer` are timed while tracing it, `raster` while drawing every segment
/// into a picture of the default size, and `write` while formatting an SVG that goes nowhere.
Measurement measure_stages(const System& system, const Options& options, Precision precision,
                           unsigned runs);

/// Times the stages of a whole PNG, drawn by the route of its plan.
Timing measure_picture(const System& system, const Options& options, unsigned runs);

/// Systems for the passes that `measure_stages` does not run: level of detail, tubes and polygons.
std::vector<System> picture_suite();

/// Systems of each kind, at about a million segments and at about ten times that.
std::vector<System> standard_suite();

/// A name for the system's kind, such as "chance", for a summary.
std::string_view kind_of_system(const System& system);

}  // namespace lsys
