// Where one block stands in the world, and its segments mapped there.
#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>

#include "kernels/base/simd.hpp"
#include "kernels/turtle/plane.hpp"
#include "kernels/turtle/turtle_chunk.hpp"

namespace lsys::kernels {

template <class Motion, class Real>
struct alignas(16) Placement {
  typename Motion::template Map<Real> map;
  std::uint32_t first_line;
  Attributes attributes;

  template <class Frame>
  LSYS_DEVICE static Placement of(const Motion& motion, const Frame& state, const Visit& visit,
                                  double step) {
    return {motion.template to_world<Real>(state, step, visit.stretch), visit.lines.first,
            Motion::attributes_of(state, visit.depth)};
  }
};

/// It may overwrite the `spare` segments after the block's own.
template <bool kIsCpu, class Motion, class Real, class Line>
LSYS_DEVICE inline void emit_block(const BlockGeometry<Motion, Real>& geometry,
                                   const Placement<Motion, Real>& placement, std::size_t count,
                                   const SegmentArrays<Line>& output, std::size_t at,
                                   std::size_t spare = 0) {
  const std::size_t first = placement.first_line;
  if (!output.attributes.empty()) {
    for (std::size_t i = 0; i < count; ++i)
      output.attributes[at + i] = placement.attributes.then(geometry.attributes[first + i]);
  }
  const auto map = placement.map;  // Else each store could alias it.
  if constexpr (kIsCpu && std::is_same_v<Motion, Plane>) {
    const Line* const from = geometry.lines.slice(first, count).address();
    Line* const to = output.lines.slice(at, count).address();
    constexpr std::size_t kGroup = 8;
    if (!output.bypass_cache && std::min(spare, geometry.lines.size() - first - count) >= kGroup)
      return map_few_segments<kGroup>(map, from, count, to);
    if (count < kSimdRun) return map_few_segments<1>(map, from, count, to, output.bypass_cache);
    map_segments(map, from, count, to, output.bypass_cache);
  } else {
    for (std::size_t i = 0; i < count; ++i)
      map.map(geometry.lines[first + i], output.lines[at + i]);
  }
}

}  // namespace lsys::kernels
