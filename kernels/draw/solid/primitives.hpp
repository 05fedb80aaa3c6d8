// What the pass that rasterises primitives takes: tubes, limbs, triangles, surfaces, and the spans
// of large polygons.
#pragma once

#include <cstdint>

#include "kernels/base/token.hpp"
#include "kernels/draw/skins/limb.hpp"
#include "kernels/draw/skins/skin.hpp"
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

/// One of the levels of detail of a mesh. They come from fine to coarse.
struct SkinLevel {
  Piece skins;
  float error;  ///< How far it strays from the finest.
};

/// One of `shares` equal parts of a placed mesh, so that threads can share a large one.
struct alignas(16) PlacedSkins {
  Axes<double> frame;
  Piece levels;  ///< If it has none, this names its one skin.
  std::uint32_t share, shares;
  double scale;    ///< The most that the frame lengthens anything.
  double radius;   ///< Around the frame's origin.
  double breadth;  ///< For --min-width.
  std::int64_t layer;
  std::uint64_t shade;
  std::uint64_t spare = 0;
};

struct SkinBatch {
  DeviceSpan<const PlacedSkins> placed;
  DeviceSpan<const SkinLevel> levels;
  DeviceSpan<const Skin> skins;
  Textures textures;
  Look shade = 0;  ///< Unless 0, it takes the place of their own.
};

struct LimbBatch {
  DeviceSpan<const Limb> limbs;
  ShadeRule rule;
  Textures textures;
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
