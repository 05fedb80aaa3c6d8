#include "scene/solid/rim.hpp"

#include <cmath>
#include <numbers>

namespace lsys {
namespace {

using kernels::Vector3;

struct Bud {
  Vector3 middle;
  double radius;
  std::size_t heading;
  Seen* seen;
};

/// One of kHeadings numbers. They tell apart 16 directions in the plane, and 26 in space.
constexpr std::size_t kHeadings = 27;
std::size_t heading_of(const Seen& seen, const SceneTables& tables) {
  const Vector3 heading =
      seen.instance.frame.direction(tables.facts[seen.instance.node].from_graph.heading);
  const double per_length = (tables.is_flat ? 2 : 1) / heading.length();
  const auto digit = [&](double part) { return std::lround(part * per_length); };
  return static_cast<std::size_t>(tables.is_flat ? 12 + 5 * digit(heading.x) + digit(heading.y)
                                                 : 13 + 9 * digit(heading.x) +
                                                       3 * digit(heading.y) + digit(heading.z));
}

/// Marks the buds that are nearest to one who looks from `outward`, through a grid over the crowd.
void mark_front(const std::vector<Bud>& buds, const Vector3& outward, std::size_t columns,
                std::size_t rows) {
  const Vector3 right = Vector3{-outward.y, outward.x, 0};
  const Vector3 up = outward.cross(right);
  kernels::Box around;
  for (const Bud& bud : buds) {
    const double x = bud.middle.dot(right);
    const double y = bud.middle.dot(up);
    around = around + kernels::Box{x, y, x, y};
  }
  const double per_x = static_cast<double>(columns) / (1.001 * around.width() + 1e-9);
  const double per_y = static_cast<double>(rows) / (1.001 * around.height() + 1e-9);
  struct Leader {
    double reach = -HUGE_VAL;
    Seen* seen = nullptr;
  };
  std::vector<Leader> leaders(columns * rows * kHeadings);
  for (const Bud& bud : buds) {
    const auto column = static_cast<std::size_t>((bud.middle.dot(right) - around.min_x) * per_x);
    const auto row = static_cast<std::size_t>((bud.middle.dot(up) - around.min_y) * per_y);
    Leader& leader = leaders[(row * columns + column) * kHeadings + bud.heading];
    const double reach = bud.middle.dot(outward) + bud.radius;
    if (reach > leader.reach) leader = {reach, bud.seen};
  }
  for (const Leader& leader : leaders) {
    if (leader.seen != nullptr) leader.seen->is_outermost = true;
  }
}

void mark_fronts(const std::vector<Bud>& buds, bool is_flat) {
  // These spare about 12,000, in the plane as in space.
  constexpr std::size_t kSides = 8;
  constexpr std::size_t kStrips = 256;
  constexpr std::size_t kSquares = 12;
  for (std::size_t side = 0; side < kSides; ++side) {
    // The offset keeps the strips off the rows of a lattice.
    const double angle = 2 * std::numbers::pi * (static_cast<double>(side) + 0.3) / kSides;
    const Vector3 outward{std::cos(angle), std::sin(angle), 0};
    mark_front(buds, outward, is_flat ? kStrips : kStrips / 4, 1);
    if (!is_flat && side % 2 == 0)
      mark_front(buds, outward * 0.6 + Vector3{0, 0, 0.8}, kSquares, kSquares);
  }
}

}  // namespace

void mark_rim(Crowd& crowd, const SceneTables& tables, bool shows_order) {
  std::vector<Bud> buds;
  for (Seen& seen : crowd) {
    seen.is_outermost = false;
    if (seen.is_node())
      buds.push_back(
          {seen.instance.frame.position, scale_of(seen.instance), heading_of(seen, tables), &seen});
  }
  if (buds.empty()) return;
  mark_fronts(buds, tables.is_flat);
  if (!shows_order) return;
  // The end of the word lies on top wherever it reaches, so its own outline shows too.
  constexpr float kLastShare = 1.0F / 32;
  const auto start_of = [](const Bud& bud) { return bud.seen->instance.lineage.start; };
  const float late = std::lerp(start_of(buds.back()), start_of(buds.front()), kLastShare);
  std::erase_if(buds, [&](const Bud& bud) { return start_of(bud) < late; });
  if (!buds.empty()) mark_fronts(buds, tables.is_flat);
}

}  // namespace lsys
