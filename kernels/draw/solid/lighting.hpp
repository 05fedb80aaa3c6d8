// What the passes that light a G-buffer take. Light depends only on where a sample lies and which
// way it faces, through maps of the whole view. So a small picture is a large one scaled down, and
// a band needs nothing of its neighbours.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/draw/solid/gbuffer.hpp"
#include "lsys/system.hpp"

namespace lsys::kernels {

/// Toward the sun, as the camera sees it: over the viewer's left shoulder.
inline constexpr Triple<float> kToSun{-0.50F, 0.60F, 0.6245F};

/// The depth of a texel that nothing covers.
inline constexpr float kNoDepth = -1e30F;

/// How much a surface with some normal reflects, in 128ths of its colour.
struct alignas(4) Reflectance {
  std::uint8_t of_sky, of_sun;
  std::uint8_t gloss;  ///< It is white, and in the units of a colour.
  std::uint8_t spare = 0;
};

/// The depths as the sun sees them (Williams, 1978). Each is a point sample, so foliage lets
/// through as much light as it has gaps, once neighbours are averaged (Reeves, Salesin and Cook,
/// 1987).
struct ShadowMap {
  DeviceSpan<const float> depths;  ///< Empty without shadows. In texels, from the focus.
  std::int32_t side;
  Axes<float> from_focus;  ///< To texels from its centre, with y down.
  float per_reach;         ///< Shadows fade out toward 1 over this distance from its centre.
};

/// Around a place of the picture, at two scales: the share that is covered, and that times its mean
/// depth. What lies deeper than its surroundings sees less of the sky (Luft, Colditz and Deussen,
/// "Image Enhancement by Unsharp Masking the Depth Buffer", 2006).
struct alignas(16) Surroundings {
  std::array<float, 2> cover;
  std::array<float, 2> depth;
};

struct SkyMap {
  /// How far each of the two scales reaches, as a share of the picture's longer side.
  static constexpr float kNearReach = 0.012F;
  static constexpr float kFarReach = 0.05F;

  DeviceSpan<const Surroundings> texels;  ///< Their depths are the picture's, from the focus.
  std::int32_t columns, rows;
  float texels_per_pixel;
  float per_side;  ///< 1 over the picture's longer side, in samples.
};

struct Resolving {
  GBuffer view;
  std::int32_t width;  ///< In pixels.
  std::int32_t samples_across;
  DeviceSpan<const Color> palette;
  Color background;

  DeviceSpan<const Reflectance> reflectances{};  ///< By the bits of a normal. Empty for no light.
  // The point that the light's depths are from, on the picture's central ray.
  std::int64_t focus{};
  LocalLens focus_lens{};
  float haze_at_focus = 1, haze_per_sample = 0;  ///< Far parts are a little darker, by this factor.
  ShadowMap shadows{};
  SkyMap sky{};
};

}  // namespace lsys::kernels
