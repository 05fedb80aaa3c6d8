#include "export/svg/seen_shapes.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "graph/clip_outline.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

constexpr double kUnseenDepth = 0.1;  // In pixels.

Box box_around(std::span<const Vector3> points) {
  Box box;
  for (const auto& [x, y, z] : points) box = box + Box{x, y, x, y};
  return box;
}

}  // namespace

SeenShapes::SeenShapes(const Frame& frame) : frame_(frame), view_(box_in_view(frame)) {
  const double side = std::max(view_.width(), view_.height());
  pixel_ = side / std::clamp(side * frame.scale, 1024.0, 4096.0);
}

void SeenShapes::add(const Polygon& polygon) {
  if (box_around(polygon.corners).meets(view_))
    add_outline(polygon.corners, static_cast<std::uint16_t>(polygon.colour));
}

void SeenShapes::add(const Segment3<double>& line, int shade, float width) {
  const std::array ends{Vector3{line.x0, line.y0, line.z0}, Vector3{line.x1, line.y1, line.z1}};
  if (!box_around(ends).padded(std::max(width, 0.0F) * frame_.width_unit).meets(view_)) return;
  if (!shapes_.empty() && shapes_.back().is_tube && shapes_.back().colour == shade &&
      shapes_.back().width == width) {
    const Vector3 before = points_.back() - points_.end()[-2];
    const Vector3 along = ends[1] - ends[0];
    const Vector3 gap = ends[0] - points_.back();
    const Vector3 bend = before.cross(along);
    const double ahead = before.dot(along);
    if (ahead > 0 && gap.dot(gap) <= 1e-12 * along.dot(along) &&
        bend.dot(bend) <= 1e-16 * ahead * ahead) {
      points_.back() = ends[1];
      return;
    }
  }
  add_tube(ends[0], ends[1], static_cast<std::uint16_t>(shade), width);
}

void SeenShapes::add_tube(const Vector3& from, const Vector3& to, std::uint16_t shade,
                          float width) {
  shapes_.push_back({points_.size(), 2, 0, width, shade, true});
  points_.insert(points_.end(), {from, to});
}

void SeenShapes::add_outline(std::span<const Vector3> outline, std::uint16_t colour) {
  if (outline.size() < 3) return;
  const std::optional<Fan> fan = Fan::of(outline);
  if (fan) outline = fan->corners;
  Shape shape{points_.size(), static_cast<std::uint32_t>(outline.size()), 0, 0, colour, false};
  points_.insert(points_.end(), outline.begin(), outline.end());
  if (!fan) {
    triangulate({outline.begin(), outline.end()}, [&](Vector3 a, Vector3 b, Vector3 c) {
      points_.insert(points_.end(), {a, b, c});
      ++shape.triangles;
    });
    if (shape.triangles == 0) return points_.resize(shape.first);
  }
  shapes_.push_back(shape);
  // The outline of a folded polygon would enclose other parts of the picture than its triangles
  // cover.
  if (!fan && !plane_of(shape)) {
    const Pieces pieces = cut_into_triangles(size() - 1).pieces;
    shapes_.erase(shapes_.begin() + pieces.first - 1);
  }
}

std::size_t SeenShapes::bytes() const {
  return shapes_.capacity() * sizeof(Shape) + points_.capacity() * sizeof(Vector3);
}

int SeenShapes::shade_of(const Shape& shape) const {
  return shape.is_tube ? shape.colour : static_cast<int>(polygon_shade(frame_, shape.colour));
}

Box SeenShapes::box_of(Id id) const {
  return box_around(corners_of(shapes_[id])).padded(radius_of(shapes_[id]));
}

SeenShapes::Depths SeenShapes::depths_of(Id id) const {
  const auto [far, near] = std::ranges::minmax(corners_of(shapes_[id]), {}, &Vector3::z);
  return {far.z - radius_of(shapes_[id]), near.z + radius_of(shapes_[id])};
}

bool SeenShapes::look_alike(Id one, Id other) const {
  const bool is_gradient = frame_.colour_mode != ColourMode::turtle;
  return std::abs(shade_of(shapes_[one]) - shade_of(shapes_[other])) <= (is_gradient ? 2 : 0);
}

std::optional<Vector3> SeenShapes::plane_of(const Shape& polygon) const {
  const std::span<const Vector3> corners = corners_of(polygon);
  Vector3 normal = size_of_polygon(corners).normal;
  normal = normal * (1 / normal.length());
  const bool is_flat =
      corners.size() == 3 || std::ranges::all_of(corners, [&](const Vector3& corner) {
        return std::abs((corner - corners[0]).dot(normal)) <= kUnseenDepth * pixel();
      });
  return is_flat ? std::optional(normal) : std::nullopt;
}

SeenShapes::Cut SeenShapes::separate(Id one, Id other) {
  // A polygon cuts a tube, or a smaller polygon.
  const auto rank = [&](Id id) { return std::pair(!shapes_[id].is_tube, length_to_halve(id)); };
  const auto [lesser, greater] =
      rank(one) < rank(other) ? std::pair(one, other) : std::pair(other, one);
  if (shapes_[greater].is_tube) return halve(greater);
  const std::optional<Vector3> normal = plane_of(shapes_[greater]);
  return normal ? cut(lesser, *normal, normal->dot(points_[shapes_[greater].first]))
                : cut_into_triangles(greater);
}

double SeenShapes::length_to_halve(Id id) const {
  const Box box = box_around(corners_of(shapes_[id]));
  const double length = std::max(box.width(), box.height());
  return length > 2 * (pixel() + radius_of(shapes_[id])) ? length : 0;
}

SeenShapes::Cut SeenShapes::halve(Id id) {
  if (length_to_halve(id) == 0) return {};
  const Box box = box_of(id);
  return box.width() > box.height() ? cut(id, {1, 0, 0}, box.center_x())
                                    : cut(id, {0, 1, 0}, box.center_y());
}

SeenShapes::Cut SeenShapes::cut(Id id, const Vector3& direction, double limit) {
  const Shape shape = shapes_[id];
  const std::vector<Vector3> corners(corners_of(shape).begin(), corners_of(shape).end());
  const auto beyond = [&](const Vector3& point) { return point.dot(direction) - limit; };
  const auto [low, high] = std::ranges::minmax(corners, {}, beyond);
  const double least = kUnseenDepth * pixel();
  if (!(beyond(low) < -least && beyond(high) > least)) return {};
  const Id first = size();
  if (shape.is_tube) {
    const Vector3 middle = low + (high - low) * (beyond(low) / (beyond(low) - beyond(high)));
    add_tube(corners[0], middle, shape.colour, shape.width);
    add_tube(middle, corners[1], shape.colour, shape.width);
  } else {
    add_outline(clipped_outline<double>(corners, direction, limit), shape.colour);
    add_outline(clipped_outline<double>(corners, direction * -1, -limit), shape.colour);
  }
  return {id, {first, size() - first}};
}

SeenShapes::Cut SeenShapes::cut_into_triangles(Id id) {
  const Shape whole = shapes_[id];
  const Id first = size();
  for_each_triangle(whole, [&](const Vector3& a, const Vector3& b, const Vector3& c) {
    shapes_.push_back({points_.size(), 3, 0, 0, whole.colour, false});
    points_.insert(points_.end(), {a, b, c});
  });
  return {id, {first, size() - first}};
}

void SeenShapes::write(Id id, ShapeBatch& batch) const {
  const Shape& shape = shapes_[id];
  const std::span<const Vector3> points = corners_of(shape);
  if (!shape.is_tube) return batch.add(Polygon{points, shape.colour});
  batch.add(
      ShadedLine{{points[0].x, points[0].y, points[1].x, points[1].y}, shape.colour, shape.width});
}

}  // namespace lsys
