// Timing each stage of a job, for `lsys bench`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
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
  // Only CUDA has these three.
  std::optional<StageFigures> pinned_copy{};  ///< Only copying as many bytes from the card.
  std::optional<StageFigures> on_card{};      ///< From the system to arrays that stay on the card.
  std::optional<StageFigures>
      card_limit{};  ///< Only writing as many bytes there, by a plain kernel.
  std::vector<StageFigures> stages{};
  /// The three passes by Method::scan. Empty if `stages` has them on the full word already.
  std::vector<StageFigures> full_word{};
  std::uint64_t checksum = 0;  ///< Of the word.
  /// Whether the word and the sum of the segments agree with one CPU thread by `scan`.
  bool is_correct = false;

  /// The whole ways and their yardsticks, as far as it has them.
  std::vector<StageFigures> whole_ways() const {
    std::vector ways{total, store_limit};
    for (const auto& way : {pinned_copy, on_card, card_limit}) {
      if (way) ways.push_back(*way);
    }
    return ways;
  }
};

/// Runs `system` through every stage `runs` times, after once more to warm up and check. The stages
/// up to `emit` and `transfer` are timed in the runs of `total`, `raster` while drawing every
/// segment into a picture of the default size, and `write` while formatting an SVG that goes
/// nowhere.
Measurement measure_stages(const System& system, const Options& options, Precision precision,
                           unsigned runs);

/// Whether the size guard refuses the system's segments, but its picture can be drawn.
bool has_only_a_picture(const System& system, const Options& options);

/// Times a whole PNG, drawn by the route of its plan, once the job and its engine are set up.
Timing measure_picture(const System& system, const Options& options, const View& view,
                       unsigned runs);

/// Systems for the passes that `measure_stages` does not run: level of detail, tubes and polygons.
std::vector<System> picture_suite();

/// Systems of each kind, at about a million segments and at about ten times that.
std::vector<System> standard_suite();

/// A name for the system's kind, such as "chance", for a summary.
std::string_view kind_of_system(const System& system);

}  // namespace lsys
