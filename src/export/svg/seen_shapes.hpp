// The tubes and polygons of a 3D figure as a camera sees them, with z toward the eye, and how to
// cut one where no order of them would do.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "export/svg/footprint.hpp"
#include "export/svg/shape_batch.hpp"
#include "graph/triangulate.hpp"

namespace lsys {

class SeenShapes {
 public:
  using Id = std::uint32_t;

  /// The shapes from `first` on that have taken the place of one.
  struct Pieces {
    Id first = 0;
    Id count = 0;
  };

  struct Depths {
    double far;
    double near;
  };

  /// It has no pieces if the shape could not be cut.
  struct Cut {
    Id whole = 0;
    Pieces pieces;
  };

  explicit SeenShapes(const Frame& frame);

  // These leave out what is not in view. A segment that runs straight on from the last joins it.
  void add(const Polygon& polygon);
  void add(const Segment3<double>& line, int shade, float width);

  Id size() const { return static_cast<Id>(shapes_.size()); }
  std::size_t bytes() const;
  const Box& view() const { return view_; }
  /// The size of the detail that must come out right. An SVG may be shown larger than its frame.
  double pixel() const { return pixel_; }

  Box box_of(Id id) const;
  Depths depths_of(Id id) const;
  /// Surfaces that are closer in depth than this touch.
  double touching_depth(Id one, Id other) const {
    return radius_of(shapes_[one]) + radius_of(shapes_[other]) + pixel_ / 2;
  }
  /// Whether the picture is the same in either order.
  bool look_alike(Id one, Id other) const;

  /// A tube is at least a pixel wide here, so that it cannot slip between samples.
  template <class Visit>
  void for_each_footprint(Id id, const Visit& visit) const {
    const Shape& shape = shapes_[id];
    if (shape.is_tube)
      return visit(Footprint(points_[shape.first], points_[shape.first + 1], radius_of(shape)));
    for_each_triangle(shape, [&](const Vector3& a, const Vector3& b, const Vector3& c) {
      visit(Footprint(a, b, c));
    });
  }

  /// Cuts one of two shapes that cross, so that its pieces do not.
  Cut separate(Id one, Id other);
  /// The length of its picture, or 0 if that is too short to be worth halving.
  double length_to_halve(Id id) const;
  Cut halve(Id id);

  void write(Id id, ShapeBatch& batch) const;

 private:
  using Vector3 = kernels::Vector3;

  struct Shape {
    std::size_t first;  ///< In `points_`. A tube has two.
    std::uint32_t corners;
    /// They follow the corners, three points each. There are none where a fan fills the outline.
    std::uint32_t triangles;
    float width;           ///< Of a tube: see kernels::width_after.
    std::uint16_t colour;  ///< A tube's shade, or a polygon's index.
    bool is_tube;
  };

  std::span<const Vector3> corners_of(const Shape& shape) const {
    return {&points_[shape.first], shape.corners};
  }
  double radius_of(const Shape& shape) const {
    return shape.is_tube ? std::max(stroke_width(frame_, shape.width), pixel_) / 2 : 0;
  }
  int shade_of(const Shape& shape) const;

  template <class Visit>
  void for_each_triangle(const Shape& shape, const Visit& visit) const {
    const auto point = [&](std::size_t i) { return points_[shape.first + i]; };
    for (std::size_t i = 0, at = shape.corners; i < shape.triangles; ++i, at += 3)
      visit(point(at), point(at + 1), point(at + 2));
    for (std::uint32_t i = 0; shape.triangles == 0 && i + 2 < shape.corners; ++i) {
      const auto [a, b, c] = fan_triangle(shape.corners, i);
      visit(point(a), point(b), point(c));
    }
  }

  /// Its unit normal, unless it is folded.
  std::optional<Vector3> plane_of(const Shape& polygon) const;

  void add_outline(std::span<const Vector3> outline, std::uint16_t colour);
  void add_tube(const Vector3& from, const Vector3& to, std::uint16_t shade, float width);
  /// Cuts where `point.dot(direction)` is `limit`. There are no pieces unless it lies on both
  /// sides.
  Cut cut(Id id, const Vector3& direction, double limit);
  Cut cut_into_triangles(Id id);

  const Frame& frame_;
  Box view_;
  double pixel_;
  std::vector<Shape> shapes_;
  std::vector<Vector3> points_;
};

}  // namespace lsys
