// Which part of the figure shows at a pixel.
#pragma once

#include "job/job.hpp"
#include "scene/frame.hpp"

namespace lsys {

struct Picked {
  /// The segment's number in decimal digits. Empty if none is within a few pixels. Where many share
  /// the pixel, it is one of them.
  std::string segment{};
  /// For a 3D figure that is walked exactly: a point of the figure at the pixel, or else nearby. In
  /// world units.
  std::optional<LongPoint> point{};
};

/// `pixel` is from the frame's top left corner. A figure without a graph is traced, unless it is
/// too large for that to be quick.
Picked pick(Job& job, const Frame& frame, kernels::Vector2 pixel);

}  // namespace lsys
