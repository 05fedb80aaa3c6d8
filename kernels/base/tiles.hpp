// How the passes cut up their work, and the steps that they all stand on.
//
// A back end supplies:
//   memory()                       its Memory
//   sizes()                        its TileSizes
//   for_each(count, weight, work)  calls work(i) for each i below count, in any order or at once;
//                                  `weight` is roughly how many elements one call handles
//   inclusive_scan(span, combine)  in place; `combine` must associate but need not commute
//   kIsCpu                         whether passes may use host-only fast paths
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "kernels/base/device_span.hpp"
#include "kernels/base/memory.hpp"

namespace lsys::kernels {

/// Elements per work item and per chunk. None depends on the thread count, so no result does.
struct TileSizes {
  std::size_t read_tile;       ///< Symbols whose successor lengths one work item sums.
  std::size_t write_tile;      ///< Symbols or bytes that one work item writes.
  std::size_t walk_tile;       ///< Elements that one work item walks or reduces in order.
  std::size_t segment_tile;    ///< Segments that one work item emits or draws.
  std::size_t chunk_symbols;   ///< The most symbols in flight.
  std::size_t chunk_segments;  ///< The most segments in flight.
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

struct Sum {
  template <class T>
  LSYS_HOST_DEVICE T operator()(const T& left, const T& right) const {
    return left + right;
  }
};

template <class Value, class Reduce>
struct StoreTileValue {
  Tiling tiling;
  Reduce reduce;
  DeviceSpan<Value> values;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    if (tile == 0) values[0] = Value{};
    values[tile + 1] = reduce(tiling[tile]);
  }
};

/// Reduces each tile with `reduce(interval)` and scans the results under `+`, whose identity is
/// `Value{}`. Entry t of the result covers the tiles before t, and the last covers all.
/// `tiling` must not be empty.
template <class Backend, class Value, class Reduce>
DeviceSpan<const Value> scan_tiles(Backend& backend, Tiling tiling, Reduce reduce,
                                   Buffer<Value>& storage) {
  const DeviceSpan<Value> values = storage.resize(tiling.tiles() + 1);
  backend.for_each(tiling.tiles(), tiling.size,
                   StoreTileValue<Value, Reduce>{tiling, reduce, values});
  backend.inclusive_scan(values, Sum{});
  return values;
}

/// The total of a finished `scan_tiles`. The host waits for it.
template <class Value>
Value total_of(Memory& memory, DeviceSpan<const Value> scanned) {
  return memory.read(scanned, scanned.size() - 1);
}

/// The last index whose offset is at most `position`. `offsets` ascends from 0.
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
