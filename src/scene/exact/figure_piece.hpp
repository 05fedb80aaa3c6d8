// The parts of a figure that an exact walk finds, and what it looks for.
#pragma once

#include <optional>
#include <vector>

#include "grammar/shapes/shape_library.hpp"
#include "kernels/base/camera.hpp"
#include "scene/exact/exact_figure.hpp"

namespace lsys {

/// Segments `from` up to but not including `to`. A polygon goes with the first segment after it, or
/// with the last segment if none follows. In a figure without segments, they count polygons.
struct SegmentRange {
  mpz_class from;
  mpz_class to;
};

/// What a view takes in: a cylinder around the ray through its centre, or with perspective a cone.
/// Lengths are in steps.
struct Sight {
  static constexpr Wide kEverything = 1e2000L;  // Infinity would slow x87 arithmetic tenfold.

  /// From the world to a frame whose z axis is the ray, toward the eye. It does not scale.
  LongAxes to_ray{};
  Wide radius = kEverything;  ///< Where z is 0.
  kernels::Perspective<Wide> perspective{};
  std::optional<LongNumber> nearest{};  ///< What lies wholly beyond this z is not seen.
  bool has_depth = false;  ///< False for a flat figure, whose pieces must stay in its plane.
  Wide radius_per_width = 0.5;
  /// A piece may be this many times as large as the radius. If negative, all are leaves.
  Wide largest = 1;
  /// A tube's radius may be this many times the sight's. A wider tube is replaced by one that looks
  /// the same within the sight.
  Wide widest = 4096;

  /// Leaves out what lies before a point, which is in world units.
  void cut_at(const LongPoint& point, double step) {
    const LongNumber z = to_ray.point({point.x / step, point.y / step, point.z / step}).z;
    nearest = std::min(z, nearest.value_or(z));
  }
  Wide radius_at(Wide z) const { return radius * perspective.spread(z); }
};

/// The way from the root to a node: at each level, which child, and of how many.
using Address = std::vector<std::array<std::uint32_t, 2>>;

/// One occurrence of a node, or a polygon. Lengths are in steps, in the world.
struct FigurePiece {
  NodeId node;                       ///< It has no meaning for a polygon.
  std::vector<LongPoint> corners{};  ///< Empty unless it is a polygon.
  LongAxes axes{};                   ///< Of the turtle as it enters the node.
  Wide width = -1;
  kernels::ColourChange colour{};
  std::uint32_t depth = 0;  ///< Of brackets.
  mpz_class segments_before{};
  // A sphere that holds it.
  LongPoint center{};
  Wide radius = 0;
  std::vector<OutlineTag> tags{};  ///< Of a polygon that stands for a surface.
  Sequels sequels{};

  /// Sets the sphere of a polygon.
  void enclose_corners();
  /// Applies a map that scales by `scale`, to all but its width.
  void transform(const LongAxes& map, Wide scale);
};

/// Cuts a segment or a polygon that is too large for the sight down to the part around it, so that
/// doubles can draw it. Returns false if none of it is in sight.
bool trim_to_sight(FigurePiece& piece, const WordGraph& graph, const Sight& sight);

/// The inverse of a map that does not scale.
LongAxes inverse_of_rigid(const LongAxes& axes);

}  // namespace lsys
