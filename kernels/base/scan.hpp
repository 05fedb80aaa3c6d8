// Scans, and the reduction of tiles that most passes begin with.
#pragma once

#include <cstddef>
#include <numeric>
#include <type_traits>

#include "kernels/base/cta.hpp"
#include "kernels/base/tiles.hpp"
#include "kernels/base/wide_access.hpp"

namespace lsys::kernels {

inline constexpr std::size_t kScanGroup = 32;

/// Every `stride`-th value, in groups of kScanGroup.
template <class Value>
struct ScanLevel {
  DeviceSpan<Value> values;
  std::size_t stride;

  LSYS_HOST_DEVICE std::size_t size() const { return values.size() / stride; }
  LSYS_DEVICE Value& operator[](std::size_t i) const { return values[(i + 1) * stride - 1]; }
};

template <class Value, class Combine>
struct ScanGroups {
  ScanLevel<Value> level;
  Combine combine;

  LSYS_DEVICE void operator()(std::size_t group) const {
    const auto [begin, end] = Tiling{level.size(), kScanGroup}[group];
    Value sum = read_wide(level[begin]);
    for (std::size_t i = begin + 1; i < end; ++i)
      write_wide(level[i], sum = combine(sum, read_wide(level[i])));
  }
};

/// The last value of a full group belongs to the level above, which has finished it.
template <class Value, class Combine>
struct AddEarlierGroups {
  ScanLevel<Value> level;
  Combine combine;

  LSYS_DEVICE void operator()(std::size_t item) const {
    const std::size_t i = item + kScanGroup;
    if ((i + 1) % kScanGroup == 0) return;
    write_wide(level[i], combine(read_wide(level[i - i % kScanGroup - 1]), read_wide(level[i])));
  }
};

/// An inclusive scan in place, for values that round: their count alone decides how they are
/// grouped, so every run gives the same bits. `combine` sees no values but these.
template <class Backend, class Value, class Combine>
void scan_in_fixed_shape(Backend& backend, DeviceSpan<Value> values, Combine combine,
                         std::size_t stride = 1) {
  if constexpr (Backend::kIsCpu) {  // Its tiles are few.
    std::partial_sum(values.address(), values.address() + values.size(), values.address(), combine);
  } else {
    const ScanLevel<Value> level{values, stride};
    if (level.size() < 2) return;
    backend.for_each(Tiling{level.size(), kScanGroup}.tiles(), kScanGroup,
                     ScanGroups<Value, Combine>{level, combine});
    if (level.size() <= kScanGroup) return;
    scan_in_fixed_shape(backend, values, combine, stride * kScanGroup);
    backend.for_each(level.size() - kScanGroup, 1,
                     AddEarlierGroups<Value, Combine>{level, combine});
  }
}

struct Sum {
  template <class T>
  LSYS_HOST_DEVICE T operator()(const T& left, const T& right) const {
    return left + right;
  }
};

template <class Value, class Reduce>
struct StoreTileValue {
  static constexpr bool kIsCooperative = Cooperative<Reduce>;

  Tiling tiling;
  Reduce reduce;
  DeviceSpan<Value> values;

  LSYS_DEVICE void operator()(std::size_t tile) const { store(tile, reduce(tiling[tile])); }

  LSYS_DEVICE void operator()(const Cta& cta, std::size_t tile) const {
    const Value value = reduce(cta, tiling[tile]);
    cta.each([&](unsigned thread) {
      if (thread == 0) store(tile, value);
    });
  }

  LSYS_DEVICE void store(std::size_t tile, const Value& value) const {
    if (tile == 0) values[0] = Value{};
    values[tile + 1] = value;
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
  if constexpr (std::has_unique_object_representations_v<Value>) {  // It is made of integers.
    backend.prefix_sum(values);
  } else {
    scan_in_fixed_shape(backend, values, Sum{});
  }
  return values;
}

/// The total of a finished `scan_tiles`. The host waits for it.
template <class Value>
Value total_of(Memory& memory, DeviceSpan<const Value> scanned) {
  return memory.read(scanned, scanned.size() - 1);
}

}  // namespace lsys::kernels
