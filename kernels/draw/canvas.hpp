// What the drawing passes draw on, and with.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/base/device_span.hpp"
#include "kernels/base/geometry.hpp"
#include "kernels/draw/stroke.hpp"

namespace lsys::kernels {

/// Four 16-bit samples. From the top, each has a zero bit, 7 bits of coverage and 8 of shade.
using Pixel = std::uint64_t;

inline constexpr int kFullCoverage = 127;
inline constexpr int kTopShade = 255;
/// All the ink of a picture, in the units of `Canvas::ink`. Thick pens stay far below 2^64.
inline constexpr float kAllInk = 0x1p60F;

struct Pen {
  float radius;   ///< At least 0.25: thinner lines would slip between the samples.
  float opacity;  ///< Below 1 for those thinner lines.

  static Pen of_width(double width) {
    return {static_cast<float>(std::max(width, 0.5) / 2),
            static_cast<float>(std::min(width * 2, 1.0))};
  }
};

/// Occlusion culling for wide pens, whose strokes cover the same pixels over and over. A first pass
/// only raises the floor, the least value, of each square of pixels that a stroke covers whole. A
/// second draws a stroke only where it would rise above the floor.
struct Floors {
  DeviceSpan<std::uint32_t> samples;  ///< By square. Empty for a narrower pen.
  unsigned side_bits = 0;             ///< A square is 2 to that power pixels wide.
  bool are_rising = false;
};

struct Canvas {
  std::int32_t width;
  std::int32_t first_row;
  std::int32_t end_row;
  DeviceSpan<Pixel> pixels;
  DeviceSpan<std::uint64_t> ink;  ///< Empty unless density is wanted.
  Floors floors{};

  LSYS_HOST_DEVICE std::size_t square_of(std::int32_t column, std::int32_t row) const {
    const unsigned bits = floors.side_bits;
    const std::size_t squares_across = ((width - 1) >> bits) + 1;
    return ((row >> bits) - (first_row >> bits)) * squares_across + (column >> bits);
  }
};

inline constexpr Pixel kEachSample = 0x0001'0001'0001'0001;

/// The length in pixels below which a stroke is only marked; longer ones are drawn exactly. It is
/// not quite 2, or at `--scale 2` rounding would decide, and differently after a pan.
inline constexpr float kShortStroke = 1.99F;

/// Covers a canvas and a margin, since marks outside it can reach in.
struct Marks {
  std::int32_t left;
  std::int32_t top;
  std::uint32_t width;
  std::uint32_t height;
  /// By pixel: a bit for each of its 4x4 parts, and above them the highest shade.
  DeviceSpan<std::uint32_t> parts;
  DeviceSpan<std::uint64_t> ink;  ///< Empty unless density is wanted.

  /// How many of 3x3 pixels may lack marks inside a solid area. Negative if none counts as solid.
  std::int32_t most_gaps = 0;
  /// The least coverage within such an area. Below full, its marks are drawn too.
  std::uint32_t solid_coverage = kFullCoverage;

  static std::int32_t margin_for(Pen pen) { return static_cast<std::int32_t>(pen.radius) + 3; }
};

}  // namespace lsys::kernels
