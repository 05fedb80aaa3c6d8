#pragma once

#include <functional>
#include <span>
#include <vector>

#include "kernels/base/geometry.hpp"

namespace lsys {

struct PolygonSize {
  /// Of a fan of triangles from its first corner, so too large where that folds over.
  double area;
  double breadth;           ///< Four times that over its perimeter, which is the side of a square.
  kernels::Vector3 normal;  ///< Of any length.
};

PolygonSize size_of_polygon(std::span<const kernels::Vector3> outline);

using TriangleTaker = std::function<void(kernels::Vector3, kernels::Vector3, kernels::Vector3)>;

/// Fills all that the outline winds around, once, even where it touches or crosses itself.
void triangulate(std::vector<kernels::Vector3> outline, const TriangleTaker& add);

}  // namespace lsys
