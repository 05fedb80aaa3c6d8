// How the camera and the sun see a solid figure.
#pragma once

#include "kernels/draw/solid/lighting.hpp"
#include "scene/frame.hpp"
#include "scene/overview.hpp"

namespace lsys {

/// The same view, of all rows and without samples, with `factor` samples for each of the buffer's.
kernels::GBuffer scaled(const kernels::GBuffer& buffer, double factor);

/// Each buffer that it describes covers all rows, and has yet to be given its samples.
class Lenses {
 public:
  /// `camera` is in world units.
  Lenses(const Frame& frame, const Overview& overview, const kernels::Axes<double>& camera);

  const kernels::GBuffer& picture() const { return picture_; }
  /// The radius of the figure, in the picture's samples.
  double radius() const { return radius_; }

  /// Whether the view takes in so little of the figure that light must go by a part of it.
  bool is_close_up() const { return radius_ > diagonal_; }
  /// Whether the picture's nearness is too coarse to span all of the figure's depth.
  bool is_too_deep() const { return picture_.nearness_per_sample < 1; }
  /// Spends the picture's nearness around that range of its projected z instead.
  void narrow_depths(double far, double near);

  /// The same view as a depth map, with `side` samples along its longer side.
  kernels::GBuffer eye_map(std::int32_t side) const;

  /// Takes a point from the frame of the picture's lens to the world.
  kernels::Vector3 to_world(const kernels::Vector3& seen) const;

  struct SunView {
    kernels::GBuffer buffer;
    kernels::ShadowMap map;  ///< Without its depths.
  };

  /// A shadow map of `side` samples each way. It covers the whole figure, or in a close-up the part
  /// around `focus`, which is in the frame of the picture's lens.
  SunView sun_view(std::int32_t side, const kernels::Vector3& focus) const;

 private:
  /// For a lens that takes the pivot to the z `middle`, and has `shrink` samples for each of the
  /// picture's.
  kernels::GBuffer buffer_for(const kernels::Lens& lens, double middle, double shrink) const;

  kernels::Axes<double> camera_;  // To the picture's samples from the pivot.
  kernels::Vector3 center_;       // Of the picture, in that frame.
  double radius_;
  double diagonal_;
  kernels::Radii radii_;
  kernels::GBuffer picture_;
};

}  // namespace lsys
