#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "kernels/base/geometry.hpp"

namespace lsys {

struct PolygonSize {
  /// The area of a fan of triangles from the first corner. It is too large where that fan folds
  /// over.
  double area;
  double breadth;           ///< Four times that over its perimeter, which is the side of a square.
  kernels::Vector3 normal;  ///< Of any length.
};

PolygonSize size_of_polygon(std::span<const kernels::Vector3> outline);

/// An outline that a fan of triangles from its last corner fills, with none of them a sliver.
/// That holds for most leaves, and takes far less finding out than `triangulate` does.
struct Fan {
  std::span<const kernels::Vector3> corners;  ///< Without a last one that repeats the first.
  kernels::Vector3 normal;  ///< Of any length. All its triangles lie in one plane.
  double least_height;      ///< None of them is thinner.

  std::size_t triangles() const { return corners.size() - 2; }
  static std::optional<Fan> of(std::span<const kernels::Vector3> outline);
};

/// The corners of one triangle of a fan that has `corners`.
inline std::array<std::uint32_t, 3> fan_triangle(std::uint32_t corners, std::uint32_t triangle) {
  // The last starts elsewhere, so that a plain triangle keeps its order.
  if (triangle + 3 == corners) return {triangle, triangle + 1, corners - 1};
  return {corners - 1, triangle, triangle + 1};
}

using TriangleTaker = std::function<void(kernels::Vector3, kernels::Vector3, kernels::Vector3)>;

/// Fills all that the outline winds around, once, even where it touches or crosses itself. One
/// that is folded in space keeps all its corners.
void triangulate(std::vector<kernels::Vector3> outline, const TriangleTaker& add);

/// The same, quickest for a fan, and without the triangles that have no area.
template <class Add>
void for_each_triangle(std::span<const kernels::Vector3> outline, const Add& add) {
  using kernels::Vector3;
  if (const auto fan = Fan::of(outline)) {
    for (std::uint32_t i = 0; i < fan->triangles(); ++i) {
      const auto [a, b, c] = fan_triangle(fan->corners.size(), i);
      add(fan->corners[a], fan->corners[b], fan->corners[c]);
    }
    return;
  }
  triangulate({outline.begin(), outline.end()}, [&](Vector3 a, Vector3 b, Vector3 c) {
    if ((b - a).cross(c - a).length() != 0) add(a, b, c);
  });
}

}  // namespace lsys
