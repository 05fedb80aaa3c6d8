// Timing each stage of a job, for `lsys bench`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "backends/stage_clock.hpp"
#include "lsys/derive.hpp"

namespace lsys {

struct StageFigures {
  Stage stage;
  double median_seconds;
  double least_seconds;
  double most_seconds;
  double bytes;            ///< Read and written in one run, by the count of docs/performance.md.
  std::size_t peak_bytes;  ///< Of working memory.
};

struct Measurement {
  std::uint64_t symbols;
  std::uint64_t segments;
  std::vector<StageFigures> stages;
  std::uint64_t checksum;  ///< Of the word.
  /// Whether the word and the sum of the segments agree with one CPU thread by `scan`.
  bool is_correct;
};

/// Runs `system` through every stage `runs` times, after once more to warm up and check. The stages
/// up to `emit` and `transfer` are timed while tracing it, `raster` while drawing every segment
/// into a picture of the default size, and `write` while formatting an SVG that goes nowhere.
Measurement measure_stages(const System& system, const Options& options, unsigned runs);

/// The median seconds of the stages of a whole PNG, by the route of its plan.
double measure_picture(const System& system, const Options& options, unsigned runs);

/// For the passes that `measure_stages` does not run: level of detail, tubes and polygons.
std::vector<System> picture_suite();

/// Systems of each kind, at about a million segments and at about ten times that.
std::vector<System> standard_suite();

}  // namespace lsys
