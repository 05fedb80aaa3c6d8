// The segments of Options::population, plant by plant.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lsys/derive.hpp"

namespace lsys {

/// The values of Population::drawn, plant after plant.
std::vector<double> drawn_values(const System& system, const Options& options);

struct PlantDetails {
  std::int64_t parent;  ///< As in SegmentDetails, counted within its plant.
  std::uint32_t depth;
  float width;
  std::uint8_t color_index;
};

/// The next rows of a population. They may start and end in the middle of a plant.
template <class Line>
struct PlantRows {
  std::span<const Line> lines;
  std::span<const PlantDetails> details;  ///< Empty unless asked for.
  /// For each plant that has ended since the last call: how many rows it and all earlier ones have.
  std::span<const std::uint64_t> ends;
};

/// As `stream_segments`, and tells where each plant ends. An error names the plant's seed.
template <class Line>
void stream_population(const System& system,
                       const std::function<void(const PlantRows<Line>&)>& sink,
                       const Options& options, bool with_details = false);

}  // namespace lsys
