// A figure that stays on the device, in runs of consecutive segments. A run's segments are sorted
// so that any first few stand in for all, down to some size of cell.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "kernels/base/camera.hpp"
#include "kernels/draw/canvas.hpp"
#include "kernels/draw/solid/primitives.hpp"
#include "kernels/turtle/extent.hpp"

namespace lsys::kernels {

inline constexpr std::uint32_t kRunLength = 4096;
inline constexpr int kRunLevels = 16;

/// A segment whose ends are relative to the centre of its run, so that floats suffice.
struct alignas(16) KeptSegment {
  Triple<float> from;
  float width;
  Triple<float> to;
  /// From the top: 12 bits of bracket depth, 8 of colour, and 12 of its place in the run.
  std::uint32_t bits;

  LSYS_HOST_DEVICE std::uint32_t place() const { return bits % kRunLength; }

  LSYS_HOST_DEVICE Attributes attributes() const {
    return {bits >> 20, width, {static_cast<std::uint8_t>(bits >> 12)}};
  }
};

struct Run {
  Extent extent;
  /// For each level: how many of the run's first segments it takes to leave one in each cell of
  /// that level that the run occupies.
  std::array<std::uint32_t, kRunLevels> enough;

  LSYS_HOST_DEVICE Vector3 center() const {
    const Box& box = extent.box;
    return {box.min_x / 2 + box.max_x / 2, box.min_y / 2 + box.max_y / 2,
            extent.min_z / 2 + extent.max_z / 2};
  }

  LSYS_HOST_DEVICE Vector3 half() const {
    const Box& box = extent.box;
    return {(box.max_x - box.min_x) / 2, (box.max_y - box.min_y) / 2,
            (extent.max_z - extent.min_z) / 2};
  }

  /// The side of a cell of level 0. It doubles with each level.
  LSYS_HOST_DEVICE double finest_cell() const {
    const Vector3 sides = half();
    return std::max({sides.x, sides.y, sides.z}) / (1 << (kRunLevels - 1));
  }

  /// How many segments stand in for all, if cells of that side may hold just one.
  std::uint32_t count_for(double cell) const {
    if (!(cell < std::ldexp(finest_cell(), kRunLevels))) return enough.back();
    return enough[cell > finest_cell() ? std::ilogb(cell / finest_cell()) : 0];
  }
};

/// Whole runs of segments in world units, of which only the last may be short.
template <class Line>
struct RunsOf {
  DeviceSpan<const Line> lines;
  DeviceSpan<const Attributes> attributes;
  double step;
  DeviceSpan<std::uint8_t> levels;  ///< By segment: the highest that needs it.
  DeviceSpan<Run> runs;
};

/// The first segments of a kept run.
struct alignas(16) RunPart {
  DeviceSpan<const KeptSegment> segments;
  Vector3 center;
  double first_index;  ///< Of the run, among the figure's segments.
  float weight;        ///< How many segments each stands for.
  std::array<float, 3> spare{};
};

struct KeptParts {
  DeviceSpan<const RunPart> parts;
  DeviceSpan<const std::uint64_t> offsets;  ///< One more than there are parts.
  ShadeRule rule;
};

/// Kept segments, as Tubes take them. Each tube's depth is its shade.
struct UnpackedTubes {
  DeviceSpan<Segment3<double>> lines;
  DeviceSpan<Attributes> attributes;
  DeviceSpan<std::int64_t> layers;
  Layering layering;
  /// The side of a cell, as a width. A tube that stands for several keeps their area, up to this.
  float cell_width;
};

/// The areas that are already solid, where further strokes would not show. Without floors there are
/// none.
struct SolidAreas {
  static constexpr std::int32_t kSide = 4;
  static constexpr int kNearlyFull = 90;

  DeviceSpan<const std::uint16_t> floors{};  ///< By square: its least coverage and least shade.
  std::int32_t columns = 0;
  std::int32_t rows = 0;

  /// Whether all within `reach` of the box around `line`, in pixels, is covered with that shade or
  /// a higher one. `read` gives the floors.
  template <class Floors>
  LSYS_HOST_DEVICE bool hide(const Floors& read, const Segment<float>& line, float reach,
                             float shade) const {
    const auto square = [](float place, std::int32_t count) {
      const float above = place > 0 ? place / kSide : 0;
      const auto last = static_cast<float>(count - 1);
      return static_cast<std::int32_t>(above < last ? above : last);
    };
    const std::int32_t left = square((line.x0 < line.x1 ? line.x0 : line.x1) - reach, columns);
    const std::int32_t right = square((line.x0 < line.x1 ? line.x1 : line.x0) + reach, columns);
    const std::int32_t top = square((line.y0 < line.y1 ? line.y0 : line.y1) - reach, rows);
    const std::int32_t bottom = square((line.y0 < line.y1 ? line.y1 : line.y0) + reach, rows);
    const auto level = static_cast<int>(shade * kTopShade + 0.5F);
    for (std::int32_t y = top; y <= bottom; ++y) {
      for (std::int32_t x = left; x <= right; ++x) {
        const std::uint16_t floor = read[y * columns + x];
        if (floor >> 8 < kNearlyFull || (floor & kTopShade) < level) return false;
      }
    }
    return true;
  }
};

/// From the world to a picture's strokes.
struct StrokeView {
  Camera<double> camera;
  Projection projection;
  float ink;  ///< Of one segment.
  float pen_radius;
  SolidAreas solid{};
};

}  // namespace lsys::kernels
