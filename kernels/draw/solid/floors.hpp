// Floors: in, the samples of a band; out, the least sample in each square of them, which hides
// whatever has a lower GBuffer::ceiling. Samples only ever rise, so a stale floor is safe.
#pragma once

#include <algorithm>

#include "kernels/base/atomics.hpp"
#include "kernels/base/cta.hpp"
#include "kernels/draw/solid/scene_graph.hpp"

namespace lsys::kernels {

/// A work item is one row of a bin.
struct FindFloors {
  GBuffer buffer;
  DeviceSpan<Sample> complements;

  LSYS_DEVICE void operator()(std::size_t item) const {
    const std::size_t columns = Bins(buffer).columns();
    const std::size_t row = item / columns;
    const Interval range =
        Tiling{static_cast<std::size_t>(buffer.width), Bins::kSide}[item % columns];
    Sample& complement = complements[row / Bins::kSide * columns + item % columns];
    if (atomic_load(complement) > kSurfaceMask) return;  // It has a gap, so it hides nothing.
    Sample floor = ~Sample{0};
    for (std::size_t column = range.begin; column < range.end; ++column)
      floor = std::min(floor, buffer.at(column, buffer.first_row + row));
    atomic_max(complement, ~floor);
  }
};

/// Raises each bin's entry to the complement of its floor, or of some sample that has a gap.
template <class Backend>
void find_floors(Backend& backend, const GBuffer& buffer, DeviceSpan<Sample> complements) {
  const std::size_t rows = buffer.end_row - buffer.first_row;
  backend.for_each(rows * Bins(buffer).columns(), Bins::kSide, FindFloors{buffer, complements});
}

/// The Hi-Z of a whole band: the floors of squares of 4, 16 and 64 samples. Those of one largest
/// square lie together.
struct FloorPyramid {
  static constexpr std::int32_t kFine = 4, kMiddle = 16, kCoarse = 64;
  static constexpr std::int32_t kFineInCoarse = 256, kMiddleInCoarse = 16;
  static constexpr std::int32_t kInCoarse = kFineInCoarse + kMiddleInCoarse + 1;

  DeviceSpan<Sample> floors;
  std::int32_t columns;  ///< Of the largest squares.

  static std::int32_t squares_in(std::int32_t samples) { return (samples + kCoarse - 1) / kCoarse; }

  /// The window counts from the band's corner. One of over 512 samples is not worth the test.
  LSYS_DEVICE bool hides(Window window, Sample ceiling) const {
    const std::int32_t side = std::max(window.right - window.left, window.bottom - window.top);
    if (side > 8 * kCoarse) return false;
    const std::int32_t level = (side > 6 * kFine ? 1 : 0) + (side > 6 * kMiddle ? 1 : 0);
    const std::int32_t shift = 2 + 2 * level;
    const std::int32_t inner = 4 - 2 * level;  // The bits of a place within a largest square.
    const std::int32_t first = level == 0 ? 0 : level == 1 ? kFineInCoarse : kInCoarse - 1;
    const std::int32_t mask = (1 << inner) - 1;
    for (std::int32_t y = window.top >> shift; y <= (window.bottom - 1) >> shift; ++y) {
      for (std::int32_t x = window.left >> shift; x <= (window.right - 1) >> shift; ++x) {
        const std::size_t square = (y >> inner) * columns + (x >> inner);
        if (floors[square * kInCoarse + first + ((y & mask) << inner) + (x & mask)] <= ceiling)
          return false;
      }
    }
    return true;
  }
};

/// A work item is one of the largest squares.
struct BuildPyramid {
  static constexpr bool kIsCooperative = true;
  using Pyramid = FloorPyramid;

  GBuffer buffer;
  Pyramid pyramid;

  LSYS_DEVICE void operator()(const Cta& cta, std::size_t square) const {
    LSYS_SHARED SharedArray<Sample, Pyramid::kInCoarse> floors;
    const auto left = static_cast<std::int32_t>(square) % pyramid.columns * Pyramid::kCoarse;
    const auto top = static_cast<std::int32_t>(square) / pyramid.columns * Pyramid::kCoarse;
    cta.each([&](std::int32_t thread) {
      for (std::int32_t i = thread; i < Pyramid::kFineInCoarse; i += kCtaThreads)
        floors[i] = floor_at(left + i % 16 * Pyramid::kFine, top + i / 16 * Pyramid::kFine);
    });
    const auto least = [&](unsigned first, unsigned stride) {
      Sample floor = ~Sample{0};
      for (unsigned i = 0; i < 16; ++i)
        floor = std::min(floor, floors[first + i / 4 * stride + i % 4]);
      return floor;
    };
    cta.each([&](unsigned thread) {
      if (thread < Pyramid::kMiddleInCoarse)
        floors[Pyramid::kFineInCoarse + thread] = least(thread / 4 * 64 + thread % 4 * 4, 16);
    });
    cta.each([&](unsigned thread) {
      if (thread == 0) floors[Pyramid::kInCoarse - 1] = least(Pyramid::kFineInCoarse, 4);
    });
    cta.store(floors.span(), pyramid.floors.slice(square * Pyramid::kInCoarse, Pyramid::kInCoarse));
  }

  /// Beyond the band nothing can show. A row with a gap spares reading the rest.
  LSYS_DEVICE Sample floor_at(std::int32_t left, std::int32_t top) const {
    const std::int32_t end = std::min(buffer.first_row + top + Pyramid::kFine, buffer.end_row);
    Sample floor = ~Sample{0};
    if (left >= buffer.width) return floor;
    for (std::int32_t y = buffer.first_row + top; y < end && floor >= ~kSurfaceMask; ++y) {
      for (std::int32_t x = left; x < left + Pyramid::kFine; ++x)
        floor = std::min(floor, buffer.at(x, y));
    }
    return floor;
  }
};

}  // namespace lsys::kernels
