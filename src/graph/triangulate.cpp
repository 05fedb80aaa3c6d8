#include "graph/triangulate.hpp"

#include <algorithm>

namespace lsys {
namespace {

using kernels::Vector3;

// Clipping ears takes cubic time at worst. A longer outline is filled as a fan.
constexpr std::size_t kLongestConcaveOutline = 1000;

}  // namespace

void triangulate(std::vector<Vector3> outline,
                 const std::function<void(Vector3, Vector3, Vector3)>& add) {
  double size = 0;
  for (const Vector3& point : outline) size = std::max(size, (point - outline[0]).length());
  const auto coincide = [&](const Vector3& a, const Vector3& b) {
    return (a - b).length() <= 1e-9 * size;
  };
  outline.erase(std::unique(outline.begin(), outline.end(), coincide), outline.end());
  if (outline.size() > 1 && coincide(outline.front(), outline.back())) outline.pop_back();

  Vector3 normal{0, 0, 0};
  for (std::size_t i = 2; i < outline.size(); ++i)
    normal = normal + (outline[i - 1] - outline[0]).cross(outline[i] - outline[0]);
  const double slack = 1e-9 * normal.dot(normal);
  const auto side = [&](const Vector3& a, const Vector3& b, const Vector3& c) {
    return (b - a).cross(c - a).dot(normal);
  };

  std::size_t at = 0;
  for (std::size_t misses = 0;
       outline.size() > 3 && outline.size() <= kLongestConcaveOutline && misses < outline.size();) {
    at %= outline.size();
    const Vector3 a = outline[(at + outline.size() - 1) % outline.size()];
    const Vector3 b = outline[at];
    const Vector3 c = outline[(at + 1) % outline.size()];
    const auto is_inside = [&](const Vector3& point) {
      return std::min({side(a, b, point), side(b, c, point), side(c, a, point)}) >= -slack &&
             !coincide(point, a) && !coincide(point, b) && !coincide(point, c);
    };
    if (side(a, b, c) > slack && std::none_of(outline.begin(), outline.end(), is_inside)) {
      add(a, b, c);
      outline.erase(outline.begin() + static_cast<std::ptrdiff_t>(at));
      misses = 0;
    } else {
      ++at;
      ++misses;
    }
  }
  for (std::size_t i = 2; i < outline.size(); ++i) add(outline[0], outline[i - 1], outline[i]);
}

}  // namespace lsys
