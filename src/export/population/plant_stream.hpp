#pragma once

#include "scene/scene.hpp"

namespace lsys {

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

/// `streaming` has attributes if the details are wanted.
template <class Line>
void stream_plants(Scene& scene, const Streaming& streaming,
                   const std::function<void(const PlantRows<Line>&)>& sink);

}  // namespace lsys
