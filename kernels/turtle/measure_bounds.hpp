// Measure bounds: in, segments; out, the box around them. The union of boxes associates.
#pragma once

#include <algorithm>

#include "kernels/base/atomics.hpp"
#include "kernels/base/scan.hpp"
#include "kernels/turtle/attributes.hpp"
#include "kernels/turtle/extent.hpp"

namespace lsys::kernels {

struct EncloseTile {
  DeviceSpan<const Segment<double>> lines;

  LSYS_DEVICE Box operator()(Interval tile) const {
    Box box;
    for (std::size_t i = tile.begin; i < tile.end; ++i) box = box + Box::around(lines[i]);
    return box;
  }
};

template <class Backend>
Box enclose(Backend& backend, DeviceSpan<const Segment<double>> lines, Buffer<Box>& scratch) {
  const Tiling tiling{lines.size(), backend.sizes().walk_tile};
  return total_of(backend.memory(), scan_tiles(backend, tiling, EncloseTile{lines}, scratch));
}

template <class Real>
struct FlagOutside {
  static constexpr bool kIsPerTile = true;

  DeviceSpan<const Real> numbers;
  Real most;
  DeviceSpan<std::uint32_t> flag;

  LSYS_DEVICE void operator()(std::size_t i) const {
    if (!(std::abs(numbers[i]) <= most)) atomic_max(flag[0], 1U);
  }
};

/// Whether no number is a NaN, or further than `most` from 0.
template <class Backend, class Real>
bool are_within(Backend& backend, DeviceSpan<const Real> numbers, double most) {
  Buffer<std::uint32_t> flag(backend.memory());
  backend.for_each(numbers.size(), 1,
                   FlagOutside<Real>{numbers, static_cast<Real>(most), flag.zeroed(1)});
  return backend.memory().read(flag.span(), 0) == 0;
}

struct EncloseTubes {
  DeviceSpan<const Segment3<double>> lines;
  DeviceSpan<const Attributes> attributes;  ///< May be empty.
  double step;
  Axes<double> turn;

  LSYS_DEVICE TurnedExtent operator()(Interval tile) const {
    TurnedExtent extent;
    for (std::size_t i = tile.begin; i < tile.end; ++i) {
      const float width = attributes.empty() ? -1 : attributes[i].width;
      extent = extent + TurnedExtent::of(lines[i], std::max(width, 0.0F) * step / 2, turn);
      extent.whole.pens += std::max(-width, 0.0F);
    }
    return extent;
  }
};

template <class Backend>
TurnedExtent enclose(Backend& backend, const EncloseTubes& tubes, Buffer<TurnedExtent>& scratch) {
  return total_of(
      backend.memory(),
      scan_tiles(backend, {tubes.lines.size(), backend.sizes().walk_tile}, tubes, scratch));
}

}  // namespace lsys::kernels
