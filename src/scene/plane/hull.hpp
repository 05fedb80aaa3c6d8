// Convex hulls in the plane.
#pragma once

#include <cstddef>
#include <vector>

#include "kernels/base/geometry.hpp"

namespace lsys {

/// Counter-clockwise.
using Hull = std::vector<kernels::Vector2>;

/// The points must be finite.
Hull convex_hull(std::vector<kernels::Vector2> points);

/// Keeps the vertices that are extreme in one of `directions` evenly spaced directions.
Hull coarsened(const Hull& hull, std::size_t directions);

/// The square root of the area, which stays in range wherever the coordinates do.
double girth(const Hull& hull);

}  // namespace lsys
