// How the camera and the sun see a solid figure.
#pragma once

#include "geometry/outline.hpp"
#include "kernels/draw/lighting.hpp"
#include "kernels/turtle/perspective.hpp"
#include "picture/frame.hpp"

namespace lsys {

/// Each buffer that it describes covers all rows, and has yet to be given its samples.
class Lenses {
 public:
  /// `camera` and `step` are in world units.
  Lenses(const Frame& frame, const Outline& outline, const kernels::Axes<double>& camera,
         const kernels::Perspective& perspective);

  const kernels::DepthBuffer& picture() const { return picture_; }
  float nearness_of_front() const { return nearness_of_front_; }

  /// Whether one shadow map can cover the whole figure. If not, it lies around a focus.
  bool shades_whole() const { return radius_ <= diagonal_; }

  /// The same view in few samples, to find that focus.
  kernels::DepthBuffer probe() const;

  /// In the world, for a place in the probe and the nearness there.
  kernels::Vector3 probed_point(kernels::Vector2 sample, std::int64_t nearness) const;

  /// With `side` samples each way. `focus` is a nearness in the probe, unless it `shades_whole`.
  kernels::ShadowMap shadow_map(std::int32_t side, std::optional<std::int64_t> focus) const;

 private:
  /// For a lens that takes the pivot to `middle`, and has `shrink` samples for each of the
  /// picture's.
  kernels::DepthBuffer buffer_for(const kernels::Lens& lens, double middle, double shrink) const;

  /// In the frame of the picture's lens.
  kernels::Vector3 unprojected(kernels::Vector2 sample, std::int64_t nearness) const;

  kernels::Axes<double> camera_;  // To the picture's samples from the pivot, with y down.
  kernels::Vector3 center_;       // Of the picture, in that frame.
  double radius_;
  double diagonal_;
  kernels::Radii radii_;
  kernels::DepthBuffer picture_;
  float nearness_of_front_;
};

}  // namespace lsys
