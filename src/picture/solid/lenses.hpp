// How the camera and the sun see a solid figure.
#pragma once

#include <vector>

#include "kernels/draw/solid/lighting.hpp"
#include "scene/frame.hpp"

namespace lsys {

/// The same view, of all rows and without samples, with `factor` samples for each of the buffer's.
kernels::GBuffer scaled(const kernels::GBuffer& buffer, double factor);

/// Each buffer that it describes covers all rows, and has yet to be given its samples.
class Lenses {
 public:
  /// The camera is in world units.
  Lenses(const Frame& frame, const Overview& overview, const kernels::Camera<double>& camera);

  const kernels::GBuffer& picture() const { return picture_; }
  /// Whether the view takes in so little of the figure that light must go by a part of it.
  bool is_close_up() const { return is_close_up_; }
  /// Whether the picture's nearness is too coarse to span all of the figure's depth.
  bool is_too_deep() const { return picture_.nearness_per_sample < 1; }
  /// Spends the picture's nearness around that range of its projected z instead.
  void narrow_depths(double far, double near);
  /// The same view as a depth map, with `side` samples along its longer side.
  kernels::GBuffer eye_map(std::int32_t side) const;

  // Between the world and the frame of the picture's lens.
  kernels::Vector3 to_world(const kernels::Vector3& seen) const;
  kernels::Vector3 seen_direction(const kernels::Vector3& unit) const;

  /// A sphere that a shadow map covers, in the frame of the picture's lens.
  struct Region {
    kernels::Vector3 middle;
    double radius;
  };
  /// From the largest to the smallest: the whole figure, and what lies near an eye or in a close-up
  /// around `focus`. A close-up of a figure with no ground does without the first.
  std::vector<Region> shadow_regions(const kernels::Vector3& focus) const;

  struct SunView {
    kernels::GBuffer buffer;
    kernels::Axes<float> from_focus;  ///< See ShadowMaps.
  };
  /// A shadow map of `side` samples each way. The vectors are in the frame of the picture's lens.
  SunView sun_view(std::int32_t side, const Region& region, const kernels::Vector3& to_sun,
                   const kernels::Vector3& focus) const;

 private:
  /// For a lens that has `shrink` samples for each of the picture's.
  kernels::GBuffer buffer_for(const kernels::Lens& lens, double shrink, int texel_bits = 0) const;

  kernels::Axes<double> camera_;  // From the world to the picture's samples from the pivot.
  kernels::Vector3 center_;       // Of the picture, in that frame.
  kernels::Vector3 middle_;       // Of the figure, in the world.
  double scale_;                  // Samples per world unit.
  double radius_;                 // Of the figure, in samples.
  double diagonal_;
  bool has_eye_;
  bool is_close_up_;
  bool has_ground_;  // Or a polygon as wide as the view.
  kernels::Radii radii_;
  kernels::GBuffer picture_;
};

}  // namespace lsys
