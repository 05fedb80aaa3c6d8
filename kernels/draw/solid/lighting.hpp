// What the passes that light a G-buffer take. Light depends only on where a sample lies and which
// way it faces, through maps of the whole view. So a small picture is a large one scaled down, and
// a band needs nothing of its neighbours.
//
// A depth here is a projected z in the picture's samples, counted from that of the focus.
#pragma once

#include "kernels/draw/solid/gbuffer.hpp"
#include "lsys/system.hpp"

namespace lsys::kernels {

/// The depth of a texel that nothing covers.
inline constexpr float kNoDepth = -1e30F;

/// How much of its colour a surface with some normal gives back, in 128ths.
struct alignas(4) Reflectance {
  std::uint8_t of_sky, of_sun;
  std::uint8_t gloss;    ///< It is white, and in the units of a colour.
  std::uint8_t through;  ///< Of a sun behind a leaf.
};

/// The depths as the sun sees them (Williams, 1978). Each is a point sample, so foliage lets
/// through as much light as it has gaps, once neighbours are averaged (Reeves, Salesin and Cook,
/// 1987).
struct ShadowMaps {
  static constexpr std::size_t kMost = 3;

  /// One map after another, each of a smaller region than the last, and in its own texels.
  DeviceSpan<const float> depths;
  std::int32_t count;
  std::int32_t side;
  std::array<Axes<float>, kMost> from_focus;  ///< To texels from a map's centre, with y down.
  float per_reach;  ///< Shadows fade out toward 1 over this distance from the first's centre.
};

/// The surfaces within some reach of a point. Their middle lies in the point's plane unless they
/// rise above that, and only then do they hide the sky from it.
struct alignas(16) Neighbours {
  Triple<float> middle;  ///< Its x and y are in texels from the map's corner, and its z a depth.
  float amount;          ///< 1 for a plane that faces the eye.
};

/// A small map of the view, with the neighbours of each texel at two scales.
struct SkyMap {
  /// How far each scale reaches, as a share of the picture's longer side.
  static constexpr float kNearReach = 0.012F;
  static constexpr float kFarReach = 0.045F;
  /// Toward the eye they reach this many times as far, since the map shows only what is in front.
  static constexpr float kDeeper = 2.5F;

  /// How far in front a surface may lie and still enclose a texel, as a share of that side.
  static constexpr float kEnclosingReach = 0.25F;

  DeviceSpan<float> depths;
  DeviceSpan<Neighbours> near, far;
  /// The share of directions in which a texel lies between two nearer surfaces, as in the gaps of a
  /// crown. One surface in front of another encloses nothing.
  DeviceSpan<float> enclosures;
  std::int32_t columns, rows;
  float samples_per_texel;
  float side;  ///< The picture's longer one, in texels.
};

/// A plane whose depth is the dot product with (x, y, 1), for samples from the picture's centre.
struct Ground {
  Triple<float> depth{0, 0, kNoDepth};
  float horizon = 0;  ///< The depth of what is infinitely far.
  Look look = 0;
  Color colour{0, 0, 0, 0};

  LSYS_HOST_DEVICE bool exists() const { return colour.alpha != 0; }
  LSYS_HOST_DEVICE float at(float x, float y) const { return depth.x * x + depth.y * y + depth.z; }
  /// How much the depth can change within a sample.
  LSYS_HOST_DEVICE float slope() const { return std::abs(depth.x) + std::abs(depth.y); }
};

struct Resolving {
  GBuffer view;
  std::int32_t width;  ///< In pixels.
  std::int32_t samples_across;
  DeviceSpan<const Color> palette;
  Color background;
  /// By the bits of a Look above its shade. Empty for no light.
  DeviceSpan<const Reflectance> reflectances{};
  std::int64_t focus{};  ///< The nearness of a point on the picture's central ray.
  LocalLens focus_lens{};
  Triple<float> to_sun{};
  Ground ground{};
  ShadowMaps shadows{};
  SkyMap sky{};
};

}  // namespace lsys::kernels
