#include <gtest/gtest.h>

#include <random>

#include "graph/triangulate.hpp"

namespace lsys::test {
namespace {

using kernels::Vector3;

/// By the edges that cross the ray toward +x.
int winding_about(std::span<const Vector3> outline, const Vector3& point) {
  int winding = 0;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vector3 a = outline[i] - point;
    const Vector3 b = outline[(i + 1) % outline.size()] - point;
    if ((a.y > 0) != (b.y > 0) && a.x + (b.x - a.x) * a.y / (a.y - b.y) > 0)
      winding += b.y > 0 ? 1 : -1;
  }
  return winding;
}

TEST(Fan, CoversOnceJustWhatTheOutlineWindsAround) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> anywhere(0, 5);
  const auto on_grid = [&] { return static_cast<double>(random() % 6); };
  int long_fans = 0;
  for (int trial = 0; trial < 20'000; ++trial) {
    std::vector<Vector3> outline(3 + random() % 5);
    for (Vector3& corner : outline) corner = {on_grid(), on_grid(), 0};
    const auto fan = Fan::of(outline);
    if (!fan) continue;
    long_fans += fan->corners.size() > 4 ? 1 : 0;
    for (int probe = 0; probe < 20; ++probe) {
      const Vector3 point{anywhere(random), anywhere(random), 0};
      int covering = 0;
      for (std::uint32_t i = 0; i < fan->triangles(); ++i) {
        const auto [a, b, c] = fan_triangle(fan->corners.size(), i);
        covering += std::abs(winding_about(std::array{outline[a], outline[b], outline[c]}, point));
      }
      ASSERT_EQ(covering, winding_about(outline, point) != 0 ? 1 : 0) << trial;
    }
  }
  EXPECT_GT(long_fans, 50);
}

}  // namespace
}  // namespace lsys::test
