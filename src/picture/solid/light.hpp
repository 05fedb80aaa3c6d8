// The light of one view: see kernels/draw/solid/lighting.hpp.
#pragma once

#include <optional>
#include <vector>

#include "picture/solid/lenses.hpp"
#include "picture/solid/solid_source.hpp"

namespace lsys {

class Light {
 public:
  /// For a close-up it draws the eye map at once, and may narrow the depths of `lenses`. That and
  /// the source must outlive it. Its maps take about `memory` bytes at most.
  Light(Engine& engine, const Style& style, const Frame& frame, Lenses& lenses, SolidSource& source,
        std::size_t memory);

  /// The depth maps that are yet to be drawn. They can share the source's pass over the first band.
  std::vector<kernels::GBuffer> blank_maps();
  /// Once those are drawn, this fills in all that resolving needs of the light and the ground.
  void complete(kernels::Resolving& task);

  /// Points of the figure that show, in the world, on a coarse grid over the picture.
  std::vector<kernels::Vector3> surface();

 private:
  kernels::Vector3 focus_point() const;
  /// Positive if the eye is above the ground, and 0 if that is seen edge on.
  double height_of_eye() const;
  kernels::Ground ground() const;
  void add_shadows(kernels::Resolving& task);
  void add_sky(kernels::Resolving& task);
  /// What the eye map shows, as the picture's lens projects it. It draws the map if need be.
  std::vector<kernels::Vector3> visible_points(std::int32_t stride);

  Engine& engine_;
  kernels::Memory& memory_ = engine_.memory();
  Lighting lighting_;
  Lenses& lenses_;
  SolidSource& source_;
  double focus_ = 0;  // A projected z.
  kernels::Vector3 to_sun_;
  std::optional<Color> ground_colour_;
  // The ground is where the dot product with `up_` is `ground_level_`, in the frame of the lens.
  kernels::Vector3 up_;
  double ground_level_;
  kernels::GBuffer eye_map_;
  std::vector<Lenses::SunView> sun_views_;
  Buffer<kernels::Sample> eye_samples_{memory_};
  Buffer<kernels::Sample> sun_samples_{memory_};
  Buffer<float> sun_depths_{memory_};
  Buffer<float> eye_depths_{memory_};
  Buffer<kernels::Neighbours> neighbours_{memory_};
  Buffer<kernels::Reflectance> reflectances_{memory_};
};

}  // namespace lsys
