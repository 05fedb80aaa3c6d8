// What the pass that rasterises primitives takes: tubes, triangles, and the spans of large
// polygons.
#pragma once

#include <cstdint>

#include "kernels/draw/solid/shapes.hpp"
#include "kernels/draw/stroke.hpp"

namespace lsys::kernels {

/// The nearness of each primitive of a flat figure, which is its place in the order of drawing.
/// Between two segments there is room for 2^`spacing_bits` polygons. In 3D a layer only names its
/// primitive, and the polygons count down from -1.
struct Layering {
  int spacing_bits = 0;

  LSYS_HOST_DEVICE std::int64_t of_segment(std::uint64_t index) const {
    return static_cast<std::int64_t>(((index + 1) << spacing_bits) - 1);
  }

  /// The layer of a polygon. `number` counts the polygons since the last segment.
  std::int64_t of_polygon(std::uint64_t segments_before, std::uint64_t number) const {
    return static_cast<std::int64_t>((segments_before << spacing_bits) +
                                     std::min(number, (std::uint64_t{1} << spacing_bits) - 2));
  }
};

/// The rule for tubes whose shades are known already, and are stored in the field for their bracket
/// depth.
inline constexpr ShadeRule kShadeFromDepth{.per_depth = 1.0 / 255};

/// Segments to draw as tubes, in the units that the lens takes.
struct Tubes {
  DeviceSpan<const Segment3<double>> lines;
  DeviceSpan<const Attributes> attributes;
  std::uint64_t first_index;
  ShadeRule rule;
  Layering layering;
  DeviceSpan<const std::int64_t> layers{};  ///< Unless empty, they take the layering's place.
};

/// A triangle of a polygon, in the units that the lens takes.
struct Facet {
  Vector3 a, b, c;
  double breadth;  ///< Of the polygon, for --min-width.
  std::int64_t layer;
  std::uint64_t shade;
};

struct Facets {
  DeviceSpan<const Facet> facets;
  Look shade = 0;  ///< Unless 0, it takes the place of their own.
};

/// The samples of one row whose point in one slot lies inside a polygon.
struct alignas(16) Span {
  std::int32_t row, slot, left, right;
};

/// A polygon that is filled by its winding numbers.
struct Spans {
  DeviceSpan<const Span> spans;
  PlaneShape plane;  ///< From the corner of the buffer's first row.
  std::int64_t nearness;
  std::int64_t layer;
};

}  // namespace lsys::kernels
