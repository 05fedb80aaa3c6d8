#include "export/mesh/mesh.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <utility>

#include "graph/triangulate.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

constexpr std::size_t kItemsInPiece = 512;

std::uint16_t linear_light(std::uint8_t byte) {
  static const auto table = [] {
    std::array<std::uint16_t, 256> levels{};
    for (std::size_t i = 0; i < levels.size(); ++i) {
      const double value = static_cast<double>(i) / 255;
      levels[i] = std::lround(
          65535 * (value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4)));
    }
    return levels;
  }();
  return table[byte];
}

/// A triangle's normal, with a length of twice its area. It is 0 if the corners lie on one line, to
/// within `slack` times the triangle's length.
[[gnu::always_inline]] inline Vector3 area_vector(const Vector3& a, const Vector3& b,
                                                  const Vector3& c, double slack) {
  const Vector3 area = (b - a).cross(c - a);
  const double least =
      slack * std::max(std::max((b - a).dot(b - a), (c - a).dot(c - a)), (c - b).dot(c - b));
  return area.dot(area) > least * least ? area : Vector3{0, 0, 0};
}

}  // namespace

IndexedPolygon::IndexedPolygon(std::span<const Vector3> outline) {
  if (const auto fan = Fan::of(outline)) {
    corners.assign(fan->corners.begin(), fan->corners.end());
    for (std::uint32_t i = 0; i < fan->triangles(); ++i)
      triangles.push_back(fan_triangle(corners.size(), i));
    return;
  }
  std::map<std::array<double, 3>, std::uint32_t> numbers;
  const auto number = [&](const Vector3& point) {
    const auto [entry, is_new] = numbers.try_emplace({point.x, point.y, point.z}, corners.size());
    if (is_new) corners.push_back(point);
    return entry->second;
  };
  triangulate({outline.begin(), outline.end()}, [&](Vector3 a, Vector3 b, Vector3 c) {
    if (area_vector(a, b, c, 1e-7).length() > 0)
      triangles.push_back({number(a), number(b), number(c)});
  });
}

VertexColour vertex_colour(Color colour) {
  return {linear_light(colour.red), linear_light(colour.green), linear_light(colour.blue), 65535};
}

void MeshBounds::add(std::span<const MeshVertex> vertices) {
  // The fourth lane holds the normal's x, which does no harm.
  using Lanes [[gnu::vector_size(16)]] = float;
  Lanes low{min[0], min[1], min[2]};
  Lanes high{max[0], max[1], max[2]};
  Lanes zeros{};  // Unless some number is not finite.
  for (const MeshVertex& vertex : vertices) {
    Lanes point;
    std::memcpy(&point, &vertex, sizeof point);
    low = point < low ? point : low;
    high = point > high ? point : high;
    zeros += point * 0;
  }
  add({{low[0], low[1], low[2]}, {high[0], high[1], high[2]}, zeros[0] + zeros[1] + zeros[2] == 0});
}

void MeshBounds::add(const MeshBounds& other) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    min[axis] = std::min(min[axis], other.min[axis]);
    max[axis] = std::max(max[axis], other.max[axis]);
  }
  is_finite &= other.is_finite;
}

void MeshBuilder::end_checked(std::vector<MeshTriangle> triangles) {
  const std::span<const MeshVertex> shape = vertices().subspan(std::exchange(shape_start_, size_));
  std::erase_if(triangles, [&](const MeshTriangle& corners) {
    const auto point = [&](int i) { return shape[corners[i]].position.as<double>(); };
    const Vector3 area = area_vector(point(0), point(1), point(2), 1e-9);
    const auto agrees = [&](int i) { return shape[corners[i]].normal.as<double>().dot(area) > 0; };
    return !(agrees(0) && agrees(1) && agrees(2));
  });
  faces.add_listed(shape.size(), triangles);
}

void MeshBuilder::end_tube(std::uint32_t sides, bool is_delicate) {
  const auto rings = static_cast<std::uint32_t>((size_ - shape_start_ - 2) / sides);
  if (!is_delicate) {
    shape_start_ = size_;
    return faces.add_tube(sides, rings);
  }
  Faces whole;
  whole.add_tube(sides, rings);
  std::vector<MeshTriangle> triangles;
  whole.spell_out(0, triangles);
  end_checked(std::move(triangles));
}

void MeshBuilder::add_polygon(std::span<const Vector3> outline, Color colour) {
  const VertexColour linear = vertex_colour(colour);
  if (const auto fan = Fan::of(outline);
      fan && fan->least_height > kFinestShare * std::max(outline[0].length(), 1e-20)) {
    const kernels::Triple<float> normal = (fan->normal * (1 / fan->normal.length())).as<float>();
    MeshVertex* vertex = add_vertices(fan->corners.size());
    for (const Vector3& corner : fan->corners) *vertex++ = {corner.as<float>(), normal, linear};
    shape_start_ = size_;
    return faces.add_fan(fan->corners.size());
  }
  IndexedPolygon polygon(outline);
  struct Made {
    Vector3 normal{0, 0, 0};
    std::uint32_t vertex = 0;
  };
  std::vector<Made> latest(polygon.corners.size());
  for (MeshTriangle& triangle : polygon.triangles) {
    const auto [a, b, c] = triangle;
    Vector3 normal = area_vector(polygon.corners[a], polygon.corners[b], polygon.corners[c], 0);
    normal = normal * (1 / normal.length());
    for (std::uint32_t& corner : triangle) {
      if (latest[corner].normal.dot(normal) < 0.9999) {
        latest[corner] = {normal, static_cast<std::uint32_t>(size_ - shape_start_)};
        *add_vertices(1) = {polygon.corners[corner].as<float>(), normal.as<float>(), linear};
      }
      corner = latest[corner].vertex;
    }
  }
  end_checked(std::move(polygon.triangles));
}

void MeshBuilder::add_triangles(const IndexedTriangles& triangles,
                                const kernels::Axes<double>& frame,
                                std::span<const Color> colours) {
  const double scale = std::max({frame.heading.length(), frame.left.length(), frame.up.length()});
  const kernels::Axes<double> turn{frame.heading * (1 / scale), frame.left * (1 / scale),
                                   frame.up * (1 / scale)};
  const bool mirrors = turn.heading.cross(turn.left).dot(turn.up) < 0;
  if (triangles.vertices.empty()) return;
  MeshVertex* const placed = add_vertices(triangles.vertices.size());
  for (std::size_t i = 0; i < triangles.vertices.size(); ++i) {
    const SurfaceVertex& vertex = triangles.vertices[i];
    const Vector3 normal = turn.normal(vertex.normal.as<double>());
    placed[i] = {frame.point(vertex.position.as<double>()).as<float>(),
                 normal.length() > 0 ? (normal * ((mirrors ? -1 : 1) / normal.length())).as<float>()
                                     : kernels::Triple<float>{0, 0, 1},
                 vertex_colour(colours[colours.size() > 1 ? i : 0])};
    uvs.push_back({vertex.u, 1 - vertex.v});
  }
  std::vector<MeshTriangle> sound;
  for (const auto [a, b, c] : triangles.corners) {
    if (area_vector(placed[a].position.as<double>(), placed[b].position.as<double>(),
                    placed[c].position.as<double>(), 1e-9)
            .length() > 0)
      sound.push_back({a, mirrors ? c : b, mirrors ? b : c});
  }
  shape_start_ = size_;
  faces.add_listed(triangles.vertices.size(), sound);
}

void MeshBuilder::clear() {
  uvs.clear();
  faces = {};
  bounds = {};
  size_ = shape_start_ = 0;
}

void MeshMaker::add(std::span<const kernels::Piece> shapes, const AddShape& add_shape) {
  std::vector<std::size_t> firsts{0};
  for (std::size_t shape = 1; shape < shapes.size(); ++shape) {
    if (shapes[shape].first - shapes[firsts.back()].first >= kItemsInPiece) firsts.push_back(shape);
  }
  firsts.push_back(shapes.size());
  workers_.in_order(
      firsts.size() - 1,
      [&](std::size_t piece, std::size_t slot) {
        MeshBuilder& mesh = pieces_[slot];
        mesh.clear();
        for (std::size_t shape = firsts[piece]; shape < firsts[piece + 1]; ++shape)
          add_shape(shape, mesh);
        mesh.bounds.add(mesh.vertices());
      },
      [&](std::size_t slot) { sink_(pieces_[slot]); });
}

}  // namespace lsys
