// One shape can cover millions of pixels, and a GPU's thread is slow. So there a first pass draws
// the small shapes and counts the patches of the large ones, and a second has a work item for each
// patch.
//
// `draw(item, painter)` calls `painter(bounds, draw_part)` for each shape of the item, which calls
// `draw_part(window)` for the part that is its to draw, if any.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/base/scan.hpp"

namespace lsys::kernels {

/// The pixels from (left, top) up to (right, bottom).
struct Window {
  static constexpr std::int32_t kPatchSide = 32;

  std::int32_t left, top, right, bottom;

  LSYS_HOST_DEVICE bool is_empty() const { return (left >= right) | (top >= bottom); }

  LSYS_DEVICE bool is_large() const {
    return right > left && std::int64_t{right - left} * (bottom - top) > kPatchSide * kPatchSide;
  }

  LSYS_HOST_DEVICE std::uint32_t columns() const {
    return (right - left + kPatchSide - 1) / kPatchSide;
  }
  LSYS_HOST_DEVICE std::uint64_t patches() const {
    return std::uint64_t{columns()} * ((bottom - top + kPatchSide - 1) / kPatchSide);
  }

  LSYS_DEVICE Window patch(std::uint32_t number) const {
    const auto x = static_cast<std::int32_t>(left + number % columns() * kPatchSide);
    const auto y = static_cast<std::int32_t>(top + number / columns() * kPatchSide);
    return {x, y, std::min(x + kPatchSide, right), std::min(y + kPatchSide, bottom)};
  }
};

template <bool kLeavesLarge>
struct FirstPainter {
  static constexpr bool kIsFirst = true;
  std::uint64_t patches_left = 0;

  template <class DrawPart>
  LSYS_DEVICE void operator()(Window bounds, const DrawPart& draw_part) {
    if (kLeavesLarge && bounds.is_large()) {
      patches_left += bounds.patches();
    } else {
      draw_part(bounds);
    }
  }
};

struct PatchPainter {
  static constexpr bool kIsFirst = false;
  std::uint64_t patch;  ///< Among those of the item. Once it is drawn, this wraps around.

  template <class DrawPart>
  LSYS_DEVICE void operator()(Window bounds, const DrawPart& draw_part) {
    if (!bounds.is_large()) return;
    if (patch < bounds.patches()) draw_part(bounds.patch(static_cast<std::uint32_t>(patch)));
    patch -= bounds.patches();
  }
};

template <class Draw>
struct DrawWhole {
  Draw draw;

  LSYS_DEVICE void operator()(std::size_t item) const {
    FirstPainter<false> painter;
    draw(item, painter);
  }
};

template <class Draw>
struct DrawSmall {
  Draw draw;

  LSYS_DEVICE std::uint64_t operator()(Interval item) const {
    FirstPainter<true> painter;
    draw(item.begin, painter);
    return painter.patches_left;
  }
};

template <class Draw>
struct DrawPatches {
  Draw draw;
  DeviceSpan<const std::uint64_t> offsets;
  std::uint64_t first, end, stride;

  LSYS_DEVICE void operator()(std::size_t i) const {
    const std::uint64_t last = std::min(end, offsets[offsets.size() - 1]);
    for (std::uint64_t patch = first + i; patch < last; patch += stride) {
      const std::size_t item = find_offset(offsets, patch);
      PatchPainter painter{patch - offsets[item]};
      draw(item, painter);
    }
  }
};

inline constexpr std::uint64_t kAnyPatches = ~std::uint64_t{0};

/// Where the shapes have `most_patches` at most, and those are few, the host does not wait for
/// their count.
template <class Backend, class Draw>
void draw_in_patches(Backend& backend, std::size_t items, std::size_t weight, const Draw& draw,
                     std::uint64_t most_patches = kAnyPatches) {
  if constexpr (Backend::kIsCpu || requires { Backend::kPutsOff; }) {
    backend.for_each(items, weight, DrawWhole<Draw>{draw});
  } else if (items > 0) {
    constexpr std::uint64_t kMostAtOnce = 1 << 20;  // A display's watchdog ends a long launch.
    constexpr std::uint64_t kMostForAThread = 8;
    Buffer<std::uint64_t> storage(backend.memory());
    const auto offsets = scan_tiles(backend, {items, 1}, DrawSmall<Draw>{draw}, storage);
    const bool waits = most_patches > kMostAtOnce * kMostForAThread;
    const std::uint64_t patches = waits ? total_of(backend.memory(), offsets) : most_patches;
    const std::uint64_t each = waits ? 1 : kMostForAThread;
    for (std::uint64_t first = 0; first < patches; first += each * kMostAtOnce) {
      const std::uint64_t end = std::min(first + each * kMostAtOnce, patches);
      const std::uint64_t threads = (end - first + each - 1) / each;
      backend.for_each(threads, 1024, DrawPatches<Draw>{draw, offsets, first, end, threads});
    }
  }
}

/// Tiles of strokes or pixels, and few enough for a count of each to fit the budget.
template <class Backend>
Tiling drawing_tiles(Backend& backend, std::size_t count) {
  const TileSizes& sizes = backend.sizes();
  return {count, std::max(sizes.segment_tile, Tiling{count, sizes.chunk_segments}.tiles())};
}

}  // namespace lsys::kernels
