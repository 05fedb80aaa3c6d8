#include "export/mesh/mesh.hpp"

#include <algorithm>
#include <cmath>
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

/// Twice its area long, or 0 if the corners are in line but for `slack` times its length.
[[gnu::always_inline]] inline Vector3 area_vector(const Vector3& a, const Vector3& b,
                                                  const Vector3& c, double slack) {
  const Vector3 area = (b - a).cross(c - a);
  const double least =
      slack * std::max(std::max((b - a).dot(b - a), (c - a).dot(c - a)), (c - b).dot(c - b));
  return area.dot(area) > least * least ? area : Vector3{0, 0, 0};
}

}  // namespace

IndexedPolygon::IndexedPolygon(std::span<const Vector3> outline) {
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

void MeshBuilder::add_vertex(const Vector3& position, const Vector3& normal, Color colour) {
  vertices_.push_back(
      {position.as<float>(),
       normal.as<float>(),
       {linear_light(colour.red), linear_light(colour.green), linear_light(colour.blue), 65535}});
}

void MeshBuilder::add_triangle(const MeshTriangle& corners) {
  if (!has_triangles_) return;
  const auto point = [&](int i) { return vertices_[corners[i]].position.as<double>(); };
  const Vector3 area = area_vector(point(0), point(1), point(2), 1e-9);
  const auto agrees = [&](std::uint32_t corner) {
    return vertices_[corner].normal.as<double>().dot(area) > 0;
  };
  if (agrees(corners[0]) && agrees(corners[1]) && agrees(corners[2])) triangles_.push_back(corners);
}

void MeshBuilder::add_polygon(std::span<const Vector3> outline, Color colour) {
  const IndexedPolygon polygon(outline);
  struct Made {
    Vector3 normal{0, 0, 0};
    std::uint32_t vertex = 0;
  };
  std::vector<Made> latest(polygon.corners.size());
  for (MeshTriangle triangle : polygon.triangles) {
    const auto [a, b, c] = triangle;
    Vector3 normal = area_vector(polygon.corners[a], polygon.corners[b], polygon.corners[c], 0);
    normal = normal * (1 / normal.length());
    for (std::uint32_t& corner : triangle) {
      if (latest[corner].normal.dot(normal) < 0.9999) {
        latest[corner] = {normal, size()};
        add_vertex(polygon.corners[corner], normal, colour);
      }
      corner = latest[corner].vertex;
    }
    add_triangle(triangle);
  }
}

void MeshBuilder::hand_over(std::uint32_t first, const MeshSink& sink) {
  for (MeshTriangle& triangle : triangles_) {
    for (std::uint32_t& corner : triangle) corner += first;
  }
  sink(vertices_, triangles_);
  vertices_.clear();
  triangles_.clear();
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
        for (std::size_t shape = firsts[piece]; shape < firsts[piece + 1]; ++shape)
          add_shape(shape, pieces_[slot]);
      },
      [&](std::size_t slot) {
        pieces_[slot].hand_over(std::exchange(vertices_, vertices_ + pieces_[slot].size()), sink_);
      });
}

}  // namespace lsys
