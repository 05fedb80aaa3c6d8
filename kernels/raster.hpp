// Raster: in, strokes; out, antialiased coverage of a band of rows.
// Deep figures have many strokes to a pixel, so short ones are not drawn one by one. They only mark
// the sixteenths of a pixel that they cross, and a second step draws each mark once. A pixel whose
// neighbours are all marked is solid, which keeps dense areas free of moiré.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "kernels/draw_stroke.hpp"
#include "kernels/stroke.hpp"
#include "kernels/tiles.hpp"

namespace lsys::kernels {

/// In pixels. Longer strokes are drawn exactly.
inline constexpr float kShortStroke = 2;

/// Under a pen of a greater radius, one mark of a pixel does for all.
inline constexpr float kBroadPen = 8;

/// Covers a canvas and a margin, since marks outside it can reach in.
struct Marks {
  std::int32_t left;
  std::int32_t top;
  std::uint32_t width;
  std::uint32_t height;
  /// By pixel: a bit for each of its 4x4 parts, and above them the highest shade.
  DeviceSpan<std::uint32_t> parts;
  DeviceSpan<std::uint64_t> ink;  ///< Empty unless density is wanted.

  static std::int32_t margin_for(Pen pen) { return static_cast<std::int32_t>(pen.radius) + 3; }

  LSYS_DEVICE static bool is_short(const Segment<float>& line) {
    const float dx = line.x1 - line.x0;
    const float dy = line.y1 - line.y0;
    return dx * dx + dy * dy <= kShortStroke * kShortStroke;
  }

  template <bool kWithInk>
  LSYS_DEVICE void mark_point(float x, float y, std::uint32_t shade, std::uint64_t amount) const {
    // The shift makes the conversion round down for every point that can be in a margin.
    constexpr std::int32_t kShift = 1024;
    const auto column = static_cast<std::uint32_t>(static_cast<std::int32_t>(x * 4 + 4 * kShift) -
                                                   4 * (left + kShift));
    const auto row = static_cast<std::uint32_t>(static_cast<std::int32_t>(y * 4 + 4 * kShift) -
                                                4 * (top + kShift));
    if (column / 4 >= width || row / 4 >= height) return;
    const std::size_t pixel = std::size_t{row / 4} * width + column / 4;
    if constexpr (kWithInk) atomic_add(ink[pixel], amount);
    const std::uint32_t part = 1U << (row % 4 * 4 + column % 4);
    for (std::uint32_t seen = atomic_load(parts[pixel]);;) {
      const std::uint32_t marked = std::max(seen, shade | (seen & 0xFFFF)) | part;
      if (marked == seen || atomic_replace(parts[pixel], seen, marked)) return;
    }
  }

  template <bool kWithInk>
  LSYS_DEVICE void mark(const Stroke& stroke) const {
    constexpr float kSpacing = 0.35F;
    const auto [x0, y0, x1, y1] = stroke.line;
    const auto shade =
        static_cast<std::uint32_t>(static_cast<int>(stroke.shade1 * kTopShade + 0.5F) & kTopShade)
        << 16;
    const float square = (x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0);
    const auto units = [&](float share) {
      return static_cast<std::uint64_t>(static_cast<std::int64_t>(stroke.ink * kAllInk * share));
    };
    if (square <= kSpacing * kSpacing) {
      mark_point<kWithInk>((x0 + x1) / 2, (y0 + y1) / 2, shade, units(1));
      return;
    }
    const int points = static_cast<int>(std::sqrt(square) * (1 / kSpacing)) + 1;
    const float share = 1 / static_cast<float>(points);
    for (int point = 0; point < points; ++point) {
      const float along = (static_cast<float>(point) + 0.5F) * share;
      mark_point<kWithInk>(x0 + along * (x1 - x0), y0 + along * (y1 - y0), shade, units(share));
    }
  }

  LSYS_DEVICE bool is_surrounded(std::size_t pixel) const {
    bool surrounded = true;
    for (const std::size_t row : {pixel - width, pixel, pixel + width}) {
      surrounded &= parts[row - 1] != 0 && parts[row] != 0 && parts[row + 1] != 0;
    }
    return surrounded;
  }
};

template <class Source, bool kWithInk>
struct RasterTile {
  Tiling tiling;
  Source source;
  Canvas canvas;
  Marks marks;
  Pen pen;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const Marks local = marks;  // Else each store could alias the members.
    source.visit(tiling[tile], [&](std::size_t /*index*/, const Stroke& stroke) {
      if (stroke.ink < 0) return;
      if (Marks::is_short(stroke.line)) {
        local.mark<kWithInk>(stroke);
      } else {
        draw_stroke<kWithInk>(
            canvas, pen, Stroke(stroke));  // A copy, so that the original can stay in registers.
      }
    });
  }
};

template <bool kWithInk>
struct DrawMarks {
  Tiling tiling;
  Canvas canvas;
  Marks marks;
  Pen pen;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto [begin, end] = tiling[tile];
    for (std::size_t pixel = begin; pixel < end; ++pixel) {
      if (marks.parts[pixel] != 0) draw(pixel);
    }
  }

  LSYS_DEVICE void draw(std::size_t pixel) const {
    const auto row = static_cast<std::uint32_t>(pixel / marks.width);
    const auto column = static_cast<std::uint32_t>(pixel % marks.width);
    if (row == 0 || column == 0 || row + 1 == marks.height || column + 1 == marks.width) return;
    const std::int32_t x = marks.left + static_cast<std::int32_t>(column);
    const std::int32_t y = marks.top + static_cast<std::int32_t>(row);
    const std::uint32_t shade = marks.parts[pixel] >> 16;
    std::uint32_t parts = marks.parts[pixel] & 0xFFFF;

    if (pen.radius >= 0.5F && marks.is_surrounded(pixel)) {
      if (x >= 0 && x < canvas.width && y >= canvas.first_row && y < canvas.end_row) {
        Pixel& solid =
            canvas.pixels[static_cast<std::size_t>(y - canvas.first_row) * canvas.width + x];
        raise_samples(solid, atomic_load(solid), (kFullCoverage << 8 | shade) * kEachSample);
      }
      if (!kWithInk) return;  // The marks at the rim reach as far out as any.
      parts = 0x9009;         // The corners, which even out the ink.
    }
    if (pen.radius > kBroadPen) parts &= -parts;
    float ink = 0;
    if constexpr (kWithInk) {
      ink = static_cast<float>(marks.ink[pixel]) / kAllInk / static_cast<float>(count_bits(parts));
    }
    const float level = static_cast<float>(shade) / kTopShade;
    // Each run of marks along a row is one stroke.
    while (parts != 0) {
      const int first = count_bits((parts & -parts) - 1);
      int last = first;
      while (last % 4 < 3 && (parts >> (last + 1) & 1) != 0) ++last;
      parts &= ~0U << last << 1;
      const auto center = [](std::int32_t whole, int quarter) {
        return static_cast<float>(whole) + (static_cast<float>(quarter) + 0.5F) / 4;
      };
      const Segment<float> line{center(x, first % 4), center(y, first / 4), center(x, last % 4),
                                center(y, first / 4)};
      draw_stroke<kWithInk>(canvas, pen,
                            {line, level, level, ink * static_cast<float>(last - first + 1)});
    }
  }
};

/// Draws the long strokes and marks the short ones.
template <class Backend, class Source>
void raster(Backend& backend, const Source& source, const Canvas& canvas, const Marks& marks,
            Pen pen) {
  const Tiling tiling{source.size(), backend.grain().segment_tile};
  if (canvas.ink.empty()) {
    backend.for_each(tiling.tiles(), tiling.size * 4,
                     RasterTile<Source, false>{tiling, source, canvas, marks, pen});
  } else {
    backend.for_each(tiling.tiles(), tiling.size * 4,
                     RasterTile<Source, true>{tiling, source, canvas, marks, pen});
  }
}

/// Follows the last `raster` into a canvas.
template <class Backend>
void draw_marks(Backend& backend, const Canvas& canvas, const Marks& marks, Pen pen) {
  const Tiling tiling{marks.parts.size(), backend.grain().segment_tile};
  if (canvas.ink.empty()) {
    backend.for_each(tiling.tiles(), tiling.size / 16,
                     DrawMarks<false>{tiling, canvas, marks, pen});
  } else {
    backend.for_each(tiling.tiles(), tiling.size / 16, DrawMarks<true>{tiling, canvas, marks, pen});
  }
}

}  // namespace lsys::kernels
