// Light maps: in, a G-buffer that is a depth map; out, its depths as floats, and the neighbours
// of each.
#pragma once

#include "kernels/draw/solid/lighting.hpp"

namespace lsys::kernels {

struct ReadDepths {
  Tiling tiling;
  GBuffer map;
  std::int64_t focus;
  float per_nearness;
  DeviceSpan<float> depths;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto [begin, end] = tiling[tile];
    for (std::size_t i = begin; i < end; ++i) {
      const Sample sample = map.samples[i];
      depths[i] = sample >> kSurfaceBits == 0
                      ? kNoDepth
                      : static_cast<float>(map.nearness_of(sample) - focus) * per_nearness;
    }
  }
};

/// Converts a depth map's samples to floats. Depths count from the nearness `focus`, in units where
/// a sample of the map is `scale` wide.
template <class Backend>
void read_depths(Backend& backend, const GBuffer& map, std::int64_t focus, float scale,
                 DeviceSpan<float> depths) {
  const Tiling tiling{depths.size(), backend.sizes().segment_tile};
  backend.for_each(tiling.tiles(), tiling.size,
                   ReadDepths{tiling, map, focus, scale / map.nearness_per_sample, depths});
}

/// Lays the ground behind the depths of a sky map.
struct AddGround {
  Tiling tiling;
  Resolving task;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const SkyMap& sky = task.sky;
    for (std::size_t i = tiling[tile].begin; i < tiling[tile].end; ++i) {
      const auto from_center = [&](std::size_t texel, double half) {
        return (static_cast<float>(texel) + 0.5F) * sky.samples_per_texel -
               static_cast<float>(half);
      };
      const float depth = task.ground.at(from_center(i % sky.columns, task.view.lens.half_width),
                                         from_center(i / sky.columns, task.view.lens.half_height));
      if (depth > task.ground.horizon) sky.depths[i] = std::max(sky.depths[i], depth);
    }
  }
};

/// The near neighbours of a texel come from the depths around it, and the far ones from the near
/// ones around it. The taps lie on Vogel's spiral.
template <bool kIsFar>
struct GatherNeighbours {
  static constexpr std::size_t kTaps = kIsFar ? 32 : 20;

  Tiling tiling;
  SkyMap sky;
  LocalLens lens;
  std::array<std::array<std::int16_t, 2>, kTaps> taps;
  float reach;  ///< In texels.

  static GatherNeighbours of(Tiling tiling, const Resolving& task) {
    const float reach =
        std::max((kIsFar ? SkyMap::kFarReach : SkyMap::kNearReach) * task.sky.side, 1.5F);
    GatherNeighbours work{tiling, task.sky, task.focus_lens, {}, reach};
    for (std::size_t i = 0; i < kTaps; i += 2) {  // In opposite pairs, so that a plane has no bias.
      const double radius = reach * std::sqrt((static_cast<double>(i) + 1) / kTaps);
      const double angle = 1.2 * static_cast<double>(i);
      const auto x = static_cast<std::int16_t>(std::lround(radius * std::cos(angle)));
      const auto y = static_cast<std::int16_t>(std::lround(radius * std::sin(angle)));
      work.taps[i] = {x, y};
      work.taps[i + 1] = {static_cast<std::int16_t>(-x), static_cast<std::int16_t>(-y)};
    }
    return work;
  }

  LSYS_DEVICE Neighbours around(std::int32_t column, std::int32_t row, float depth) const {
    const float per_depth =
        1 / (SkyMap::kDeeper * reach * sky.samples_per_texel * lens.gain_at_depth(depth));
    Triple<float> sum{0, 0, 0};
    float amount = 0;
    for (const auto& tap : taps) {
      const std::int32_t x = held_between(column + tap[0], 0, sky.columns - 1);
      const std::int32_t y = held_between(row + tap[1], 0, sky.rows - 1);
      const std::int32_t texel = y * sky.columns + x;
      const Neighbours other =
          kIsFar ? sky.near[texel]
                 : Neighbours{{static_cast<float>(x), static_cast<float>(y), sky.depths[texel]}, 1};
      const float rise = held_between((other.middle.z - depth) * per_depth, -1.0F, 1.0F);
      const float weight = other.amount * (1 - rise * rise);
      sum = sum + Triple<float>{other.middle.x, other.middle.y, rise} * weight;
      amount += weight;
    }
    if (!(amount > 0)) return {{static_cast<float>(column), static_cast<float>(row), depth}, 0};
    sum = sum * (1 / amount);
    return {{sum.x, sum.y, depth + sum.z / per_depth}, amount / kTaps};
  }

  LSYS_DEVICE float depth_at(std::int32_t column, std::int32_t row) const {
    return sky.depths[held_between(row, 0, sky.rows - 1) * sky.columns +
                      held_between(column, 0, sky.columns - 1)];
  }

  /// How the depth changes over a step of (x, y), where the surface is smooth on either side of the
  /// texel, and else 0. It takes every other texel, since the map's points alternate.
  LSYS_DEVICE float slope_at(std::int32_t column, std::int32_t row, std::int32_t x, std::int32_t y,
                             float texel) const {
    for (const std::int32_t step : {2, -2}) {
      const float next = depth_at(column + step * x, row + step * y);
      const float first = next - depth_at(column, row);
      const float second = depth_at(column + 2 * step * x, row + 2 * step * y) - next;
      if (first != 0 && std::abs(first - second) < 0.2F * (texel + std::abs(first)))
        return first / static_cast<float>(step);
    }
    return 0;
  }

  LSYS_DEVICE float enclosure(std::int32_t column, std::int32_t row, float depth) const {
    const float texel = sky.samples_per_texel * lens.gain_at_depth(depth);  // As a depth.
    const float per_reach = 1 / (SkyMap::kEnclosingReach * sky.side * texel);
    const float per_x = slope_at(column, row, 1, 0, texel);
    const float per_y = slope_at(column, row, 0, 1, texel);
    // A texel's point lies up to half a texel from its middle.
    const float slack = (std::abs(per_x) + std::abs(per_y) + texel) / 2;
    const float plane = depth + slack;
    const auto rise_at = [&](std::size_t tap) {
      const std::int32_t x =
          held_between<std::int32_t>(taps[tap][0], -column, sky.columns - 1 - column);
      const std::int32_t y = held_between<std::int32_t>(taps[tap][1], -row, sky.rows - 1 - row);
      return (depth_at(column + x, row + y) - plane - per_x * static_cast<float>(x) -
              per_y * static_cast<float>(y)) *
             per_reach;
    };
    float sum = 0;
    for (std::size_t tap = 0; tap < kTaps; tap += 2) {
      const float one = rise_at(tap), other = rise_at(tap + 1);
      const float rise = held_between(std::min(one, other), 0.0F, 1.0F);
      sum += std::min(8 * rise, 1.0F) * (1 - rise * rise);
      // Where its own plane goes on both ways, it lies in the open, as ground does between trunks.
      sum -= std::max(std::abs(one), std::abs(other)) < 3 * slack * per_reach ? 1.0F : 0.0F;
    }
    return std::max(sum, 0.0F) * (2.0F / kTaps);
  }

  LSYS_DEVICE void operator()(std::size_t tile) const {
    for (std::size_t i = tiling[tile].begin; i < tiling[tile].end; ++i) {
      const auto texel = static_cast<std::int32_t>(i);
      const float depth = sky.depths[i];
      (kIsFar ? sky.far : sky.near)[i] =
          depth == kNoDepth ? Neighbours{}
                            : around(texel % sky.columns, texel / sky.columns, depth);
      if (kIsFar)
        sky.enclosures[i] =
            depth == kNoDepth ? 0 : enclosure(texel % sky.columns, texel / sky.columns, depth);
    }
  }
};

/// Fills in the task's sky map, which has the figure's depths.
template <class Backend>
void find_neighbours(Backend& backend, const Resolving& task) {
  const Tiling tiling{task.sky.depths.size(), backend.sizes().segment_tile};
  if (task.ground.exists()) backend.for_each(tiling.tiles(), tiling.size, AddGround{tiling, task});
  backend.for_each(tiling.tiles(), 16 * tiling.size, GatherNeighbours<false>::of(tiling, task));
  backend.for_each(tiling.tiles(), 16 * tiling.size, GatherNeighbours<true>::of(tiling, task));
}

}  // namespace lsys::kernels
