// How much of the sun and of the sky some points of a picture are exposed to, a lane each.
#pragma once

#include "kernels/draw/solid/lighting.hpp"

namespace lsys::kernels {

/// Points and their normals, in the frame of the lens at the focus.
template <std::int32_t kLanes>
struct Surfaces {
  std::array<float, kLanes> x, y, z;
  std::array<float, kLanes> normal_x, normal_y, normal_z;

  LSYS_DEVICE Triple<float> point(std::int32_t lane) const { return {x[lane], y[lane], z[lane]}; }
  LSYS_DEVICE Triple<float> normal(std::int32_t lane) const {
    return {normal_x[lane], normal_y[lane], normal_z[lane]};
  }
};

LSYS_DEVICE inline float between(float from, float to, float share) {
  return from + (to - from) * share;
}

/// `jitter_x` and `jitter_y` are from -0.5 to 0.5, and pick a place within the penumbra.
template <std::int32_t kLanes>
LSYS_DEVICE inline void find_sunshine(const Resolving& task, const Surfaces<kLanes>& surfaces,
                                      float jitter_x, float jitter_y,
                                      std::array<float, kLanes>& sunshine) {
  constexpr float kPenumbra = 0.0035F;  // As a share of the map.
  // A point is lifted by this share of the map, toward the sun and along its normal, or a surface
  // would shade itself.
  constexpr float kBias = 0.0028F;
  constexpr float kLeastBias = 2;  // In texels, for the small maps of a small --memory.
  const ShadowMaps& maps = task.shadows;
  const auto side = static_cast<float>(maps.side);
  const float bias = std::max(kBias * side, float{kLeastBias});
  const float offset_x = (jitter_x * kPenumbra + 0.5F) * side - 0.5F;
  const float offset_y = (jitter_y * kPenumbra + 0.5F) * side - 0.5F;
  const Triple<float> to_sun = task.to_sun;
  const std::int32_t row_length = maps.side;

  // The point in the last map that holds it, and that map's index.
  std::array<float, kLanes> xs{}, ys{}, heights{}, indices{};
  for (std::int32_t index = 0; index < maps.count; ++index) {
    const Axes<float> from_focus = maps.from_focus[index];
    const float lift = bias / from_focus.up.length();
    const float inside = index == 0 ? 1e30F : 0.48F * side;
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const Triple<float> normal = surfaces.normal(lane);
      const Triple<float> point =
          from_focus.point(surfaces.point(lane) + normal * (normal.dot(to_sun) < 0 ? -lift : lift));
      const float holds = ((std::abs(point.x) < inside) & (std::abs(point.y) < inside)) ? 1 : 0;
      xs[lane] = between(xs[lane], point.x, holds);
      ys[lane] = between(ys[lane], point.y, holds);
      heights[lane] = between(heights[lane], point.z, holds);
      indices[lane] = between(indices[lane], static_cast<float>(index), holds);
    }
  }

  std::array<std::int32_t, kLanes> texels;
  std::array<float, kLanes> shares_x, shares_y, trusts;
  const float per_reach = maps.per_reach;
  const Triple<float> to_eye = maps.from_focus[0].up * (per_reach / maps.from_focus[0].up.length());
  LSYS_SIMD_LOOP
  for (std::int32_t lane = 0; lane < kLanes; ++lane) {
    const Triple<float> point{xs[lane], ys[lane], heights[lane]};
    const float column = held_between(point.x + offset_x, 0.0F, side - 1.001F);
    const float row = held_between(point.y + offset_y, 0.0F, side - 1.001F);
    const auto whole_x = static_cast<std::int32_t>(column);
    const auto whole_y = static_cast<std::int32_t>(row);
    texels[lane] =
        (static_cast<std::int32_t>(indices[lane]) * row_length + whole_y) * row_length + whole_x;
    // Nothing shades what lies beside all maps.
    heights[lane] += ((std::abs(point.x) > side / 2) | (std::abs(point.y) > side / 2)) ? 1e20F : 0;
    shares_x[lane] = column - static_cast<float>(whole_x);
    shares_y[lane] = row - static_cast<float>(whole_y);
    trusts[lane] = held_between((1 - point.length() * per_reach) * 4, 0.0F, 1.0F);
    // Beyond the map, what lies in front is mostly in the sun, and what lies behind mostly not.
    sunshine[lane] = held_between(0.6F + point.dot(to_eye), 0.4F, 0.85F);
  }
  std::array<std::array<float, kLanes>, 4> casters;
  for (std::int32_t lane = 0; lane < kLanes; ++lane) {
    for (std::int32_t corner = 0; corner < 4; ++corner)
      casters[corner][lane] = maps.depths[texels[lane] + corner / 2 * row_length + corner % 2];
  }
  const float per_fading = 1 / bias;
  LSYS_SIMD_LOOP
  for (std::int32_t lane = 0; lane < kLanes; ++lane) {
    const auto lit = [&](std::size_t corner) {
      return held_between(2 - (casters[corner][lane] - heights[lane]) * per_fading, 0.0F, 1.0F);
    };
    const float share = between(between(lit(0), lit(1), shares_x[lane]),
                                between(lit(2), lit(3), shares_x[lane]), shares_y[lane]);
    sunshine[lane] = between(sunshine[lane], share, trusts[lane]);
  }
}

/// The share of the sky that some neighbours hide from a surface. `way` leads to their middle. It
/// and `texel`, the map's grain, are in units of their reach.
LSYS_DEVICE inline float hidden_by(float amount, const Triple<float>& way,
                                   const Triple<float>& normal, float texel) {
  constexpr float kLeastRise = 0.04F;  // More than a normal's few bits can tilt a plane.
  constexpr float kPerRange = 0.6F / (SkyMap::kDeeper * SkyMap::kDeeper);
  // What is too small to have a normal mostly faces the eye. It gains by standing out from its
  // neighbours, since nothing else shows its relief.
  const float haze = 1 - normal.dot(normal);
  const float rise = normal.dot(way) + 0.7F * haze * way.z;
  const float beyond = rise - held_between(rise, 0.0F, kLeastRise + texel);
  return amount * held_between(3 * beyond, -0.6F * haze, 0.9F) *
         held_between(1 - way.dot(way) * kPerRange, 0.0F, 1.0F);
}

/// How open to the sky the pixels from (x, y) on are, by one surface of each. Of the four texels
/// around a pixel, it heeds those that lie at about the pixel's own depth.
template <std::int32_t kLanes>
LSYS_DEVICE inline void find_openness(const Resolving& task, std::int32_t x, std::int32_t y,
                                      const std::array<float, kLanes>& depths,
                                      const Surfaces<kLanes>& surfaces,
                                      std::array<float, kLanes>& openness) {
  const SkyMap& sky = task.sky;
  const LocalLens lens = task.focus_lens;
  const float texel = sky.samples_per_texel;
  const float texels_per_pixel = static_cast<float>(task.samples_across) / texel;
  const auto place = [&](std::int32_t pixel, std::int32_t texels) {
    return held_between((static_cast<float>(pixel) + 0.5F) * texels_per_pixel - 0.5F, 0.0F,
                        static_cast<float>(texels) - 1.001F);
  };
  const float near_reach = SkyMap::kNearReach * sky.side * texel;
  const float far_reach = SkyMap::kFarReach * sky.side * texel;
  const float down = place(y, sky.rows);
  const auto row = static_cast<std::int32_t>(down);

  // Weighted sums over the texels: each scale's middle and amount, and then the two below.
  constexpr std::size_t kEnclosure = 8, kWeight = 9;
  std::array<std::array<float, kLanes>, 10> sums;
  for (std::int32_t lane = 0; lane < kLanes; ++lane) {
    const float right = place(x + lane, sky.columns);
    const auto column = static_cast<std::int32_t>(right);
    const float per_depth = 1 / (2 * near_reach * lens.gain_at_depth(depths[lane]));
    std::array<float, 10> own{};
    for (std::int32_t corner = 0; corner < 4; ++corner) {
      const std::int32_t index = (row + corner / 2) * sky.columns + column + corner % 2;
      if (sky.depths[index] == kNoDepth) continue;
      const float apart = (sky.depths[index] - depths[lane]) * per_depth;
      const float weight = (1.01F - std::abs(right - static_cast<float>(column + corner % 2))) *
                           (1.01F - std::abs(down - static_cast<float>(row + (corner >> 1)))) /
                           ((1 + apart * apart) * (1 + apart * apart));
      const auto add = [&](std::size_t first, const Neighbours& one) {
        const std::array parts{one.middle.x, one.middle.y, one.middle.z, 1.0F};
        for (std::size_t i = 0; i < 4; ++i) own[first + i] += parts[i] * (weight * one.amount);
      };
      add(0, sky.near[index]);
      add(4, sky.far[index]);
      own[kEnclosure] += weight * sky.enclosures[index];
      own[kWeight] += weight;
    }
    for (std::size_t i = 0; i < own.size(); ++i) sums[i][lane] = own[i];
  }

  const float left = texel / 2 - static_cast<float>(task.view.lens.half_width);
  const float top = texel / 2 - static_cast<float>(task.view.lens.half_height);
  LSYS_SIMD_LOOP
  for (std::int32_t lane = 0; lane < kLanes; ++lane) {
    const float per_weight = 1 / (sums[kWeight][lane] + 1e-20F);
    const auto hidden = [&](std::size_t first, float reach) {
      const float per_amount = 1 / (sums[first + 3][lane] + 1e-30F);
      const float depth = sums[first + 2][lane] * per_amount;
      const Triple<float> middle =
          lens.point_at({left + sums[first][lane] * per_amount * texel,
                         top + sums[first + 1][lane] * per_amount * texel, depth});
      const float per_reach = lens.gain_at_depth(depth) / (lens.depth_gain * reach);
      return hidden_by(sums[first + 3][lane] * per_weight,
                       (middle - surfaces.point(lane)) * per_reach, surfaces.normal(lane),
                       texel / reach);
    };
    // What lies far from all four texels takes no enclosure from them.
    const float enclosure = sums[kEnclosure][lane] / (sums[kWeight][lane] + 1e-5F);
    openness[lane] = held_between(
        1 - 0.45F * hidden(0, near_reach) - 0.6F * hidden(4, far_reach) - 1.6F * enclosure, 0.05F,
        1.2F);
  }
}

}  // namespace lsys::kernels
