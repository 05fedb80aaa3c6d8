// What the lighting pass takes.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/draw/depth_buffer.hpp"
#include "lsys/system.hpp"

namespace lsys::kernels {

/// Toward the sun, as the camera sees it, with y down: over the viewer's left shoulder.
inline constexpr Triple<float> kToSun{-0.50F, -0.60F, 0.6245F};

/// Neighbouring pixels look at different places around them, in a pattern that repeats after this
/// many. Averaging over as many then leaves no trace of it.
inline constexpr int kPatternSide = 4;

/// A pixel looks this far, and as far the other way, for what hides the sky from it.
struct alignas(16) Taps {
  static constexpr int kPairs = 8;
  static constexpr int kShadowTaps = 4;

  std::array<std::int32_t, kPairs> x, y;  ///< In pixels.
  std::array<float, kPairs> distance;     ///< In samples.
  /// What each adds to the normal of the pixel's surroundings, for a steep fall that way.
  std::array<float, kPairs> normal_x, normal_y;
  std::array<float, kShadowTaps> shadow_x, shadow_y;  ///< In samples of the shadow map.
};

/// The figure as the sun sees it. It has no samples if there are no shadows.
struct ShadowMap {
  DepthBuffer buffer;
  Axes<double> from_view;  ///< From the frame of the picture's lens to that of this one.
  /// Shadows fade out toward this distance from its centre.
  float reach;
};

struct LightingTask {
  /// With `margin` more rows of pixels above and below the output, where the picture has them.
  DepthBuffer view;
  std::int32_t first_row;  ///< Of the output, in pixels.
  bool is_lit;
  ShadowMap shadows;
  DeviceSpan<const Taps> taps;        ///< By place in the pattern.
  std::int32_t pattern_x, pattern_y;  ///< They tie the pattern to the figure.
  float per_nearness;                 ///< 1 over the nearness of the figure's front.
  DeviceSpan<const Color> palette;
  Color background;
};

}  // namespace lsys::kernels
