// Light maps: in, a G-buffer that is a depth map; out, its depths as floats, and their blurred
// surroundings.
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

/// A tent filter along rows, or else along columns.
template <class Texel>
struct BlurSurroundings {
  Tiling tiling;
  DeviceSpan<const Texel> input;
  DeviceSpan<Surroundings> output;
  std::int32_t columns, rows;
  float side;

  LSYS_DEVICE static Surroundings read(const Surroundings& texel) { return texel; }
  LSYS_DEVICE static Surroundings read(float depth) {
    return depth == kNoDepth ? Surroundings{} : Surroundings{{1, 1}, {depth, depth}};
  }

  LSYS_DEVICE void operator()(std::size_t tile) const {
    constexpr bool kAlongRows = std::is_same_v<Texel, float>;
    const std::array<float, 2> per_reach{1 / std::max(SkyMap::kNearReach * side, 1.0F),
                                         1 / std::max(SkyMap::kFarReach * side, 1.0F)};
    const auto reach = static_cast<std::int32_t>(SkyMap::kFarReach * side);
    const auto [begin, end] = tiling[tile];
    for (auto texel = static_cast<std::int32_t>(begin); texel < static_cast<std::int32_t>(end);
         ++texel) {
      const std::int32_t place = kAlongRows ? texel % columns : texel / columns;
      const std::int32_t last = (kAlongRows ? columns : rows) - 1;
      Surroundings sum{};
      std::array<float, 2> total{};
      for (std::int32_t step = std::max(-reach, -place); step <= std::min(reach, last - place);
           ++step) {
        const Surroundings other = read(input[texel + step * (kAlongRows ? 1 : columns)]);
        for (std::size_t i = 0; i < 2; ++i) {
          const float weight =
              std::max(1 - static_cast<float>(std::abs(step)) * per_reach[i], 0.0F);
          sum.cover[i] += weight * other.cover[i];
          sum.depth[i] += weight * other.depth[i];
          total[i] += weight;
        }
      }
      output[texel] = {{sum.cover[0] / total[0], sum.cover[1] / total[1]},
                       {sum.depth[0] / total[0], sum.depth[1] / total[1]}};
    }
  }
};

template <class Backend>
void find_surroundings(Backend& backend, DeviceSpan<const float> depths, std::int32_t columns,
                       DeviceSpan<Surroundings> surroundings) {
  const auto rows = static_cast<std::int32_t>(depths.size() / columns);
  const auto side = static_cast<float>(std::max(columns, rows));
  const Tiling tiling{depths.size(), backend.sizes().segment_tile};
  Buffer<Surroundings> by_rows(backend.memory());
  backend.for_each(
      tiling.tiles(), 16 * tiling.size,
      BlurSurroundings<float>{tiling, depths, by_rows.resize(depths.size()), columns, rows, side});
  backend.for_each(
      tiling.tiles(), 16 * tiling.size,
      BlurSurroundings<Surroundings>{tiling, by_rows.span(), surroundings, columns, rows, side});
}

}  // namespace lsys::kernels
