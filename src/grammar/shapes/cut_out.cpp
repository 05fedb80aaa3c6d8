#include "grammar/shapes/cut_out.hpp"

#include <algorithm>
#include <cmath>

namespace lsys {

void cut_out(const std::array<SurfaceVertex, 3>& triangle, const TextureImage& image,
             const std::function<void(std::span<kernels::Vector3>)>& add, int depth) {
  constexpr float kFinest = 1.0F / 12;
  const auto between = [](const SurfaceVertex& from, const SurfaceVertex& to, float share) {
    return SurfaceVertex{from.position + (to.position - from.position) * share,
                         {},
                         std::lerp(from.u, to.u, share),
                         std::lerp(from.v, to.v, share)};
  };
  const auto is_kept = [&](const SurfaceVertex& one) {
    return image.at(one.u * 0.9998F + 0.0001F, one.v * 0.9998F + 0.0001F).alpha >= 128;
  };
  const auto& [a, b, c] = triangle;
  const auto side = [](const SurfaceVertex& from, const SurfaceVertex& to) {
    return std::hypot(to.u - from.u, to.v - from.v);
  };
  const float longest = std::max({side(a, b), side(b, c), side(c, a)});
  const int steps = static_cast<int>(std::min(2 * longest / kFinest, 32.0F)) + 1;
  bool is_mixed = false;
  for (int i = 0; i <= steps; ++i) {
    const auto share = [](int part, int whole) {
      return static_cast<float>(part) / static_cast<float>(std::max(whole, 1));
    };
    for (int j = 0; j <= i; ++j)
      is_mixed |= is_kept(between(a, between(b, c, share(j, i)), share(i, steps))) != is_kept(a);
  }
  if (is_mixed && longest > kFinest && depth < 6) {
    const SurfaceVertex ab = between(a, b, 0.5F), bc = between(b, c, 0.5F),
                        ca = between(c, a, 0.5F);
    for (const auto& part : {std::array{a, ab, ca}, {ab, b, bc}, {ca, bc, c}, {ab, bc, ca}})
      cut_out(part, image, add, depth + 1);
    return;
  }
  std::vector<kernels::Vector3> corners;
  for (std::size_t i = 0; i < 3; ++i) {
    SurfaceVertex from = triangle.at(i), to = triangle.at((i + 1) % 3);
    if (is_kept(from)) corners.push_back(from.position.as<double>());
    if (is_kept(from) == is_kept(to)) continue;
    for (int halving = 0; halving < 8; ++halving)
      (is_kept(between(from, to, 0.5F)) == is_kept(from) ? from : to) = between(from, to, 0.5F);
    corners.push_back(from.position.as<double>());
  }
  if (!corners.empty()) add(corners);
}

}  // namespace lsys
