// Raster: in, strokes; out, antialiased coverage of a band of rows.
// Deep figures have many strokes to a pixel, so short ones are not drawn one by one. They only mark
// the sixteenths of a pixel that they cross, and a second step draws each mark once. A pixel whose
// neighbours are all marked is solid, which keeps dense areas free of moiré.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "kernels/base/atomics.hpp"
#include "kernels/base/tiles.hpp"
#include "kernels/draw/draw_stroke.hpp"
#include "kernels/draw/stroke.hpp"

namespace lsys::kernels {

/// With a pen of a greater radius than this, in pixels, one mark stands for all those of its pixel.
inline constexpr float kBroadPen = 8;

struct Marker : Marks {
  LSYS_DEVICE static float square_of(const Segment<float>& line) {
    const float dx = line.x1 - line.x0;
    const float dy = line.y1 - line.y0;
    return dx * dx + dy * dy;
  }

  /// A stroke is measured by its longer side rather than its length. In a zoom, strokes of
  /// different directions then do not all turn from marks into lines in the same frame.
  LSYS_DEVICE static bool is_short(const Segment<float>& line) {
    return (std::abs(line.x1 - line.x0) <= kShortStroke) &
           (std::abs(line.y1 - line.y0) <= kShortStroke);
  }

  /// Marks the short strokes at points along them, and returns the long ones that have ink.
  template <bool kWithInk, std::size_t kLanes>
  LSYS_DEVICE LaneSet mark(const Strokes<kLanes>& strokes) const {
    constexpr float kSpacing = 0.35F;
    std::array<std::int32_t, kLanes> points;
    std::array<float, kLanes> shares;
    std::int32_t most_points = 0;
    LaneSet long_ones = 0;
    LSYS_SIMD_LOOP
    for (unsigned lane = 0; lane < kLanes; ++lane) {
      const float square = square_of(strokes[lane].line);
      const bool has_ink = strokes.ink[lane] >= 0;
      const bool is_long = !is_short(strokes[lane].line);
      const auto count =
          static_cast<std::int32_t>(std::sqrt(is_long ? 0 : square) * (1 / kSpacing)) + 1;
      shares[lane] = 1 / static_cast<float>(count);
      points[lane] = (has_ink & !is_long) ? count : 0;
      most_points = points[lane] > most_points ? points[lane] : most_points;
      long_ones |= LaneSet{has_ink && is_long} << lane;
    }
    for (std::int32_t point = 0; point < most_points; ++point) {
      std::array<std::uint32_t, kLanes> pixels;
      std::array<std::uint32_t, kLanes> wanted;
      LSYS_SIMD_LOOP
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const auto [x0, y0, x1, y1] = strokes[lane].line;
        const float along = (static_cast<float>(point) + 0.5F) * shares[lane];
        const bool exists = point < points[lane];
        const std::uint32_t column = quarter(exists ? x0 + along * (x1 - x0) : 0, left);
        const std::uint32_t row = quarter(exists ? y0 + along * (y1 - y0) : 0, top);
        const auto shade = static_cast<int>(strokes.shade1[lane] * kTopShade + 0.5F) & kTopShade;
        const std::uint32_t keep = (exists & (column / 4 < width) & (row / 4 < height)) ? ~0U : 0;
        pixels[lane] = keep & (row / 4 * width + column / 4);
        wanted[lane] = keep & (shade << 16 | 1U << (row % 4 * 4 + column % 4));
      }
      LSYS_UNROLLED
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        raise(parts[pixels[lane]], wanted[lane]);
        if (kWithInk && wanted[lane] != 0) {
          const auto units = static_cast<std::int64_t>(strokes.ink[lane] * kAllInk * shares[lane]);
          atomic_add(ink[pixels[lane]], static_cast<std::uint64_t>(units));
        }
      }
    }
    return long_ones;
  }

  /// How many quarters of a pixel `position` lies past `edge`. Before it, the count wraps around.
  LSYS_DEVICE static std::uint32_t quarter(float position, std::int32_t edge) {
    // The shift makes the conversion round down for every point that can be in a margin.
    constexpr std::int32_t kShift = 1024;
    return static_cast<std::int32_t>(position * 4 + 4 * kShift) - 4 * (edge + kShift);
  }

  LSYS_DEVICE static void raise(std::uint32_t& pixel, std::uint32_t wanted) {
    std::uint32_t seen = atomic_load(pixel);
    while (static_cast<std::uint16_t>(wanted & ~seen) != 0 || seen < wanted) [[unlikely]] {
        if (atomic_replace(pixel, seen,
                           (std::max(seen, wanted) & ~0xFFFFU) | ((seen | wanted) & 0xFFFF)))
          return;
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

template <class Source, bool kWithInk, std::size_t kLanes>
struct RasterTile {
  Tiling tiling;
  Source source;
  Canvas canvas;
  Marker marks;
  Pen pen;

  template <class Painter>
  LSYS_DEVICE void operator()(std::size_t tile, Painter& painter) const {
    const Marker local = marks;  // Else each store could alias the members.
    visit_in_lanes<kLanes>(Source(source), tiling[tile], [&](const Strokes<kLanes>& strokes) {
      for_each_lane<kLanes>(
          local.mark < kWithInk && Painter::kIsFirst > (strokes),
          [&](std::size_t lane) { draw_stroke<kWithInk>(canvas, pen, strokes[lane], painter); });
    });
  }
};

/// Gives a pixel without marks a shade, if enough of its neighbours have marks. That counts toward
/// being surrounded, but not here, so the order of the work does not matter.
struct FillPinholes {
  static constexpr std::uint32_t kFilled = 1U << 24;

  Tiling tiling;
  Marks marks;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const std::size_t width = marks.width;
    const std::size_t end = std::min(tiling[tile].end, marks.parts.size() - width - 1);
    for (std::size_t pixel = std::max(tiling[tile].begin, width + 1); pixel < end; ++pixel) {
      if (atomic_load(marks.parts[pixel]) != 0) continue;
      int unmarked = 0;
      std::uint32_t highest = 0;
      for (std::size_t i = 0; i < 9 && unmarked <= marks.most_gaps; ++i) {
        const std::uint32_t parts =
            atomic_load(marks.parts[pixel + i / 3 * width + i % 3 - width - 1]);
        unmarked += (parts & 0xFFFF) == 0 ? 1 : 0;
        if ((parts & 0xFFFF) != 0) highest = std::max(highest, parts);
      }
      if (unmarked <= marks.most_gaps)
        atomic_max(marks.parts[pixel], kFilled | (highest & 0xFF'0000));
    }
  }
};

template <bool kWithInk>
struct DrawMarks {
  Tiling tiling;
  Canvas canvas;
  Marker marks;
  Pen pen;

  template <class Painter>
  LSYS_DEVICE void operator()(std::size_t tile, Painter& painter) const {
    const auto [begin, end] = tiling[tile];
    for (std::size_t pixel = begin; pixel < end; ++pixel) {
      if (marks.parts[pixel] != 0) draw(pixel, painter);
    }
  }

  template <class Painter>
  LSYS_DEVICE void draw(std::size_t pixel, Painter& painter) const {
    const auto row = static_cast<std::uint32_t>(pixel / marks.width);
    const auto column = static_cast<std::uint32_t>(pixel % marks.width);
    if (row == 0 || column == 0 || row + 1 == marks.height || column + 1 == marks.width) return;
    const std::int32_t x = marks.left + static_cast<std::int32_t>(column);
    const std::int32_t y = marks.top + static_cast<std::int32_t>(row);
    const std::uint32_t shade = marks.parts[pixel] >> 16 & kTopShade;
    std::uint32_t parts = marks.parts[pixel] & 0xFFFF;

    if (marks.most_gaps >= 0 && marks.is_surrounded(pixel)) {
      if (x >= 0 && x < canvas.width && y >= canvas.first_row && y < canvas.end_row) {
        Pixel& solid =
            canvas.pixels[static_cast<std::size_t>(y - canvas.first_row) * canvas.width + x];
        raise_samples(solid, atomic_load(solid), (marks.solid_coverage << 8 | shade) * kEachSample);
      }
      // Within a full area, the marks at the rim reach as far out as any, and four corners even
      // out the ink.
      if (marks.solid_coverage == kFullCoverage) parts = kWithInk ? 0x9009 : 0;
    }
    if (parts == 0) return;
    if (pen.radius > kBroadPen) parts &= -parts;
    float ink = 0;
    if constexpr (kWithInk) {
      ink = static_cast<float>(marks.ink[pixel]) / kAllInk / static_cast<float>(count_bits(parts));
    }
    const float level = static_cast<float>(shade) / kTopShade;
    // Each run of marks along a row is one stroke.
    while (parts != 0) {
      const auto first = static_cast<int>(lowest_bit(parts));
      int last = first;
      while (last % 4 < 3 && (parts >> (last + 1) & 1) != 0) ++last;
      parts &= ~0U << last << 1;
      const auto center = [](std::int32_t whole, int quarter) {
        return static_cast<float>(whole) + (static_cast<float>(quarter) + 0.5F) / 4;
      };
      const Segment<float> line{center(x, first % 4), center(y, first / 4), center(x, last % 4),
                                center(y, first / 4)};
      draw_stroke<kWithInk>(
          canvas, pen, {line, level, level, ink * static_cast<float>(last - first + 1)}, painter);
    }
  }
};

struct RaiseToFloors {
  static constexpr bool kIsPerTile = true;

  Tiling tiling;
  Canvas canvas;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto [begin, end] = tiling[tile];
    for (std::size_t pixel = begin; pixel < end; ++pixel) {
      const auto column = static_cast<std::int32_t>(pixel % canvas.width);
      const auto row = static_cast<std::int32_t>(pixel / canvas.width) + canvas.first_row;
      raise_samples(canvas.pixels[pixel], canvas.pixels[pixel],
                    canvas.floors.samples[canvas.square_of(column, row)] * kEachSample);
    }
  }
};

/// `draw(canvas)` must add no ink, since it may run twice.
template <class Backend, class Draw>
void draw_over_floors(Backend& backend, Canvas canvas, Pen pen, const Draw& draw) {
  if (pen.radius <= kBroadPen) return draw(canvas);
  Buffer<std::uint32_t> floors(backend.memory());
  canvas.floors = {{}, pen.radius < 64 ? 3U : pen.radius < 400 ? 4U : 5U, true};
  canvas.floors.samples = floors.zeroed(canvas.square_of(canvas.width - 1, canvas.end_row - 1) + 1);
  draw(canvas);
  const Tiling tiling = drawing_tiles(backend, canvas.pixels.size());
  backend.for_each(tiling.tiles(), tiling.size, RaiseToFloors{tiling, canvas});
  canvas.floors.are_rising = false;
  draw(canvas);
}

/// Draws the long strokes and marks the short ones.
template <class Backend, class Source>
void raster(Backend& backend, const Source& source, const Canvas& canvas, const Marks& marks,
            Pen pen) {
  const Tiling tiling = drawing_tiles(backend, source.size());
  if (!canvas.ink.empty()) {
    return draw_in_patches(
        backend, tiling.tiles(), tiling.size * 4,
        RasterTile<Source, true, kLanesOf<Backend>>{tiling, source, canvas, {marks}, pen});
  }
  draw_over_floors(backend, canvas, pen, [&](const Canvas& floored) {
    draw_in_patches(
        backend, tiling.tiles(), tiling.size * 4,
        RasterTile<Source, false, kLanesOf<Backend>>{tiling, source, floored, {marks}, pen});
  });
}

/// Draws the marks of the short strokes. Call it once, after the last `raster` into a canvas.
template <class Backend>
void draw_marks(Backend& backend, const Canvas& canvas, const Marks& marks, Pen pen) {
  const Tiling tiling = drawing_tiles(backend, marks.parts.size());
  if (marks.most_gaps > 0)
    backend.for_each(tiling.tiles(), tiling.size, FillPinholes{tiling, marks});
  const std::uint64_t most_patches = pen.radius > kBroadPen ? kAnyPatches : 0;
  if (!canvas.ink.empty()) {
    return draw_in_patches(backend, tiling.tiles(), tiling.size / 16,
                           DrawMarks<true>{tiling, canvas, {marks}, pen}, most_patches);
  }
  draw_over_floors(backend, canvas, pen, [&](const Canvas& floored) {
    draw_in_patches(backend, tiling.tiles(), tiling.size / 16,
                    DrawMarks<false>{tiling, floored, {marks}, pen}, most_patches);
  });
}

}  // namespace lsys::kernels
