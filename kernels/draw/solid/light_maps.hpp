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
/// ones around it. The taps lie on Vogel's spiral. Lanes are texels of a row.
template <bool kIsFar, std::int32_t kLanes>
struct GatherNeighbours {
  using Floats = std::array<float, kLanes>;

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

  /// Calls `use(lane, x, y)` with the texel at that tap from each lane's, or the nearest in the
  /// map.
  template <class Use>
  LSYS_DEVICE void at_tap(std::size_t tap, std::int32_t column, std::int32_t row,
                          const Use& use) const {
    const std::int32_t left = column + taps[tap][0], last = sky.columns - 1;
    const std::int32_t y = held_between(row + taps[tap][1], 0, sky.rows - 1);
    if (kLanes > 1 && left >= 0 && left + kLanes <= sky.columns) {
      LSYS_INDEPENDENT
      LSYS_SIMD_LOOP
      for (std::int32_t lane = 0; lane < kLanes; ++lane) use(lane, left + lane, y);
    } else {
      for (std::int32_t lane = 0; lane < kLanes; ++lane)
        use(lane, held_between(left + lane, 0, last), y);
    }
  }

  LSYS_DEVICE void gather(std::int32_t column, std::int32_t row, const Floats& depths) const {
    const std::ptrdiff_t columns = sky.columns;
    const float* const all_depths = sky.depths.address();
    const Neighbours* const near = sky.near.address();
    Floats per_depths, xs{}, ys{}, rises{}, amounts{};
    for (std::int32_t lane = 0; lane < kLanes; ++lane)
      per_depths[lane] =
          1 / (SkyMap::kDeeper * reach * sky.samples_per_texel * lens.gain_at_depth(depths[lane]));
    for (std::size_t tap = 0; tap < kTaps; ++tap) {
      at_tap(tap, column, row, [&](std::int32_t lane, std::int32_t x, std::int32_t y) {
        const std::ptrdiff_t texel = y * columns + x;
        const float depth = kIsFar ? near[texel].middle.z : all_depths[texel];
        const float rise = (depth - depths[lane]) * per_depths[lane];
        const float nearness = 1 - rise * rise;
        const float weight = (kIsFar ? near[texel].amount : 1) * (nearness > 0 ? nearness : 0);
        xs[lane] += (kIsFar ? near[texel].middle.x : static_cast<float>(x)) * weight;
        ys[lane] += (kIsFar ? near[texel].middle.y : static_cast<float>(y)) * weight;
        rises[lane] += rise * weight;
        amounts[lane] += weight;
      });
    }
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const float share = 1 / amounts[lane];
      (kIsFar ? sky.far : sky.near)[row * columns + column + lane] =
          depths[lane] == kNoDepth ? Neighbours{}
          : amounts[lane] > 0
              ? Neighbours{{xs[lane] * share, ys[lane] * share,
                            depths[lane] + rises[lane] * share / per_depths[lane]},
                           amounts[lane] / kTaps}
              : Neighbours{
                    {static_cast<float>(column + lane), static_cast<float>(row), depths[lane]}, 0};
    }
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

  LSYS_DEVICE void enclose(std::int32_t column, std::int32_t row, const Floats& depths) const {
    const std::ptrdiff_t columns = sky.columns;
    const float* const all_depths = sky.depths.address();
    Floats per_reaches{}, per_xs{}, per_ys{}, slacks{}, sums{};
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      if (depths[lane] == kNoDepth) continue;
      const float texel = sky.samples_per_texel * lens.gain_at_depth(depths[lane]);  // As a depth.
      per_reaches[lane] = 1 / (SkyMap::kEnclosingReach * sky.side * texel);
      per_xs[lane] = slope_at(column + lane, row, 1, 0, texel);
      per_ys[lane] = slope_at(column + lane, row, 0, 1, texel);
      // A texel's point lies up to half a texel from its middle.
      slacks[lane] = (std::abs(per_xs[lane]) + std::abs(per_ys[lane]) + texel) / 2;
    }
    for (std::size_t tap = 0; tap < kTaps; tap += 2) {
      const auto rises_at = [&](std::size_t own) {
        Floats rises;
        at_tap(own, column, row, [&](std::int32_t lane, std::int32_t x, std::int32_t y) {
          rises[lane] = (all_depths[y * columns + x] - (depths[lane] + slacks[lane]) -
                         per_xs[lane] * static_cast<float>(x - column - lane) -
                         per_ys[lane] * static_cast<float>(y - row)) *
                        per_reaches[lane];
        });
        return rises;
      };
      const Floats ones = rises_at(tap), others = rises_at(tap + 1);
      LSYS_SIMD_LOOP
      for (std::int32_t lane = 0; lane < kLanes; ++lane) {
        const float one = ones[lane], other = others[lane];
        const float rise = held_between(one < other ? one : other, 0.0F, 1.0F);
        const float level = 3 * slacks[lane] * per_reaches[lane];
        sums[lane] += held_between(8 * rise, 0.0F, 1.0F) * (1 - rise * rise);
        // Where its own plane goes on both ways, it lies in the open, as ground does between
        // trunks.
        sums[lane] -= ((std::abs(one) < level) & (std::abs(other) < level)) ? 1.0F : 0.0F;
      }
    }
    for (std::int32_t lane = 0; lane < kLanes; ++lane)
      sky.enclosures[row * columns + column + lane] = std::max(sums[lane], 0.0F) * (2.0F / kTaps);
  }

  /// The tiles are of whole vectors.
  LSYS_DEVICE void operator()(std::size_t tile) const {
    for (std::size_t i = tiling[tile].begin * kLanes; i < tiling[tile].end * kLanes; i += kLanes) {
      const auto texel = static_cast<std::int32_t>(i);
      Floats depths;
      bool is_empty = true;
      for (std::int32_t lane = 0; lane < kLanes; ++lane)
        is_empty &= (depths[lane] = sky.depths[i + lane]) == kNoDepth;
      if (!is_empty) {
        gather(texel % sky.columns, texel / sky.columns, depths);
        if (kIsFar) enclose(texel % sky.columns, texel / sky.columns, depths);
        continue;
      }
      for (std::int32_t lane = 0; lane < kLanes; ++lane) {
        (kIsFar ? sky.far : sky.near)[i + lane] = {};
        if (kIsFar) sky.enclosures[i + lane] = 0;
      }
    }
  }
};

/// Fills in the task's sky map, which has the figure's depths.
template <class Backend>
void find_neighbours(Backend& backend, const Resolving& task) {
  const Tiling tiling{task.sky.depths.size(), backend.sizes().segment_tile};
  if (task.ground.exists()) backend.for_each(tiling.tiles(), tiling.size, AddGround{tiling, task});
  constexpr std::int32_t kLanes = Backend::kIsCpu ? GBuffer::kAlignment : 1;
  const Tiling vectors{tiling.count / kLanes, (tiling.size + kLanes - 1) / kLanes};
  backend.for_each(vectors.tiles(), 16 * tiling.size,
                   GatherNeighbours<false, kLanes>::of(vectors, task));
  backend.for_each(vectors.tiles(), 16 * tiling.size,
                   GatherNeighbours<true, kLanes>::of(vectors, task));
}

}  // namespace lsys::kernels
