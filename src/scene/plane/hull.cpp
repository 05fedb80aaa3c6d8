#include "scene/plane/hull.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace lsys {
namespace {

using kernels::Vector2;

// In long double for its range: products of coordinates overflow a double.
long double cross(Vector2 origin, Vector2 a, Vector2 b) {
  const long double x = origin.x;
  const long double y = origin.y;
  return (a.x - x) * (b.y - y) - (a.y - y) * (b.x - x);
}

/// In double, unless that leaves the range or the answer in doubt.
bool turns_left(Vector2 origin, Vector2 a, Vector2 b) {
  const double first = (a.x - origin.x) * (b.y - origin.y);
  const double second = (a.y - origin.y) * (b.x - origin.x);
  if (std::abs(first - second) > 1e-14 * std::abs(first)) return first > second;
  return cross(origin, a, b) > 0;
}

}  // namespace

Hull convex_hull(std::vector<Vector2> points) {
  if (points.size() < 3) return points;
  std::sort(points.begin(), points.end(),
            [](Vector2 a, Vector2 b) { return a.x < b.x || (a.x == b.x && a.y < b.y); });
  Hull hull;
  hull.reserve(points.size() / 2);
  for (int side = 0; side < 2; ++side) {
    const std::size_t base = hull.size();
    for (const Vector2 point : points) {
      while (hull.size() >= base + 2 && !turns_left(hull[hull.size() - 2], hull.back(), point)) {
        hull.pop_back();
      }
      hull.push_back(point);
    }
    hull.pop_back();
    std::reverse(points.begin(), points.end());
  }
  return hull;
}

Hull coarsened(const Hull& hull, std::size_t directions) {
  const auto sector_of_edge = [&](std::size_t start) {
    const Vector2 a = hull[start];
    const Vector2 b = hull[(start + 1) % hull.size()];
    return std::floor(std::atan2(b.y - a.y, b.x - a.x) / (2 * std::numbers::pi) *
                      static_cast<double>(directions));
  };
  Hull kept;
  double before = sector_of_edge(hull.size() - 1);
  for (std::size_t vertex = 0; vertex < hull.size(); ++vertex) {
    const double after = sector_of_edge(vertex);
    if (after != before) kept.push_back(hull[vertex]);
    before = after;
  }
  return kept;
}

double girth(const Hull& hull) {
  long double twice_area = 0;
  for (std::size_t i = 2; i < hull.size(); ++i) twice_area += cross(hull[0], hull[i - 1], hull[i]);
  return static_cast<double>(std::sqrt(std::max(twice_area / 2, 0.0L)));
}

}  // namespace lsys
