// Instance: in, blocks of strokes and an affine map for each use of one; out, the mapped strokes.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/base/tiles.hpp"
#include "kernels/draw/stroke.hpp"

namespace lsys::kernels {

/// How a block's strokes change on the way into a larger frame.
struct InstanceMap {
  Similarity<float> map;
  float shade_offset;
  float shade_scale;
  float ink_scale;
  float flip = 1;  ///< -1 mirrors the block in its x axis first.
};

struct alignas(16) Instance {
  InstanceMap placing;
  DeviceSpan<const Stroke> strokes;
};

/// A stroke source: the strokes of all the instances, in order.
struct InstancedStrokes {
  DeviceSpan<const Instance> instances;
  DeviceSpan<const std::uint64_t> offsets;  ///< One more than there are instances.
  std::size_t count;

  LSYS_HOST_DEVICE std::size_t size() const { return count; }

  template <class Use>
  LSYS_DEVICE void visit(Interval range, Use&& use) const {
    std::size_t index = range.begin;
    for_each_run(offsets, range, [&](std::size_t item, std::size_t skip, std::size_t length) {
      const auto [placing, strokes] = instances[item];
      for (std::size_t i = skip; i < skip + length; ++i) {
        Stroke stroke = strokes[i];
        stroke.line.y0 *= placing.flip;
        stroke.line.y1 *= placing.flip;
        use(index++, Stroke{placing.map(stroke.line),
                            placing.shade_offset + placing.shade_scale * stroke.shade0,
                            placing.shade_offset + placing.shade_scale * stroke.shade1,
                            placing.ink_scale * stroke.ink});
      }
    });
  }
};

/// The cells of a thinning. It must cover every stroke.
struct ThinGrid {
  float min_x;
  float min_y;
  float cell;
  std::uint32_t columns;
  std::size_t slots;  ///< A power of two.
  bool by_direction = true;
};

/// Kept from one thinning to the next.
struct ThinScratch {
  Memory& memory;
  bool with_ink;
  bool with_shades;
  Buffer<std::uint64_t> winners{memory};
  Buffer<std::uint64_t> ink{memory};
  Buffer<std::uint32_t> shades{memory};
  Buffer<std::uint8_t> stays{memory};
  Buffer<std::uint64_t> kept_before{memory};
};

}  // namespace lsys::kernels
