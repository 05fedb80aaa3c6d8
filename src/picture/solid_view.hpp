#pragma once

#include <optional>
#include <vector>

#include "picture/lenses.hpp"
#include "picture/solid_source.hpp"

namespace lsys {

/// The lenses and the light of one picture of a solid figure, whatever draws it.
class SolidView {
 public:
  /// The source must outlive it.
  SolidView(Job& job, const Frame& frame, SolidSource& source);

  /// Of all rows, and with no memory on the device yet. Its shadow map has no width if there are no
  /// shadows.
  kernels::LightingTask task();

  /// How many pixels away the light looks, where `rows` fit the memory at once.
  double sky_reach(std::uint32_t rows) const;
  static std::vector<kernels::Taps> taps(double reach);

  /// Points of the figure that show, in the world, on a coarse grid over the picture.
  std::vector<kernels::Vector3> surface();

 private:
  const std::vector<kernels::Sample>& probed();
  kernels::ShadowMap shadow_map();

  Job& job_;
  Frame frame_;
  SolidSource& source_;
  Lenses lenses_;
  std::vector<kernels::Sample> probed_;
};

}  // namespace lsys
