// How the passes cut up their work.
//
// A back end supplies:
//   memory()                       its Memory
//   sizes()                        its TileSizes
//   for_each(count, weight, work)  calls work(i) for each i below count, in any order or at once;
//                                  `weight` is roughly how many elements one call handles. A `work`
//                                  with kIsPerTile does too little on a CPU to be built again for
//                                  AVX2. A GPU also takes the cooperative work of cta.hpp
//   prefix_sum(span)               inclusive and in place, under a `+` that associates exactly but
//                                  need not commute
//   poller()                       Options::poll, for a CPU's long work items
//   kIsCpu                         whether passes may use host-only fast paths
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "kernels/base/device_span.hpp"
#include "kernels/base/memory.hpp"

namespace lsys::kernels {

/// The threads of a cooperative work item, and the most tokens that each of them walks.
inline constexpr unsigned kCtaThreads = 128;
inline constexpr unsigned kLongestStrip = 16;

/// Elements per work item and per chunk. None depends on the thread count, so no result does.
struct TileSizes {
  std::size_t read_tile;       ///< Symbols whose successor lengths one work item sums.
  std::size_t write_tile;      ///< Symbols or bytes that one work item writes.
  std::size_t walk_tile;       ///< Elements that one work item walks or reduces in order.
  std::size_t segment_tile;    ///< Segments that one work item emits or draws.
  std::size_t chunk_symbols;   ///< The most symbols in flight.
  std::size_t chunk_segments;  ///< The most segments in flight.
  /// About the most strokes of cached blocks to draw at once, which take no memory.
  std::size_t batch_strokes = 1 << 22;
  /// A CTA's tile is cut into this many strips, one for each thread, of so many tokens each. Only
  /// tests set these below the most.
  std::uint32_t strips = kCtaThreads;
  std::uint32_t strip_tokens = kLongestStrip;

  std::size_t cta_tile() const { return std::size_t{strips} * strip_tokens; }
};

struct Interval {
  std::size_t begin;
  std::size_t end;
};

/// `count` elements in tiles of `size`; the last may be short.
struct Tiling {
  std::size_t count;
  std::size_t size;

  LSYS_HOST_DEVICE std::size_t tiles() const { return (count + size - 1) / size; }

  LSYS_HOST_DEVICE Interval operator[](std::size_t tile) const {
    return {tile * size, std::min(tile * size + size, count)};
  }
};

/// The last index whose offset is at most `position`. `offsets` ascends, and the first is such.
LSYS_DEVICE inline std::size_t find_offset(DeviceSpan<const std::uint64_t> offsets,
                                           std::uint64_t position) {
  std::size_t first = 0;
  for (std::size_t count = offsets.size(); count > 1;) {
    const std::size_t half = count / 2;
    first = offsets[first + half] <= position ? first + half : first;
    count -= half;
  }
  return first;
}

/// Item i owns positions offsets[i] up to offsets[i + 1]. Calls `visit(i, skip, count)` for each
/// run of one item's positions within `window`, in order. Work split by window is even, however
/// uneven the items are.
template <class Visit>
LSYS_DEVICE void for_each_run(DeviceSpan<const std::uint64_t> offsets, Interval window,
                              Visit&& visit) {
  std::size_t at = window.begin;
  for (std::size_t item = find_offset(offsets, at); at < window.end; ++item) {
    const std::size_t end = std::min<std::size_t>(offsets[item + 1], window.end);
    if (end > at) visit(item, at - offsets[item], end - at);
    at = end;
  }
}

}  // namespace lsys::kernels
