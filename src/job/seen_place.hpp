// The camera of a figure in long numbers. A seen place is where a point of the world shows in the
// plane of the picture, in world units. For a flat figure that is the point itself.
#pragma once

#include "geometry/exact/figure_piece.hpp"
#include "geometry/outline.hpp"

namespace lsys {

struct SeenPlace {
  LongNumber x;
  LongNumber y;

  bool operator==(const SeenPlace&) const = default;
};

class LongCamera {
 public:
  /// `angles` matter for a 3D figure only.
  LongCamera(const Outline& outline, std::array<double, 2> angles);

  SeenPlace operator()(const LongPoint& world) const;

  /// The sight along the ray that shows at `place`. `radius` is in world units at that place, and
  /// `step` is the system's.
  Sight sight(const SeenPlace& place, Wide radius, double step) const;

 private:
  LongAxes axes_;
  LongPoint pivot_;
  LongNumber per_distance_;
  bool is_3d_;
};

}  // namespace lsys
