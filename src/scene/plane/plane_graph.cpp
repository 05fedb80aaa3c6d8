#include "scene/plane/plane_graph.hpp"

#include <algorithm>
#include <utility>

#include "geometry/extent.hpp"

namespace lsys {
namespace {

using kernels::Vector2;

// Leaves room to subtract two coordinates, and to rotate the difference.
constexpr double kLargestCoordinate = std::numeric_limits<double>::max() / 8;

bool in_range(double x, double y) {
  return std::abs(x) <= kLargestCoordinate && std::abs(y) <= kLargestCoordinate;
}

kernels::Box box_around(const Hull& hull) {
  kernels::Box box;
  for (const auto [x, y] : hull) box = box + kernels::Box{x, y, x, y};
  return box;
}

}  // namespace

PlaneGraph::PlaneGraph(WordGraph word, const Headings& headings)
    : word_(std::move(word)), hierarchy_(traits_, {headings}), nodes_(word_.size().nodes) {
  std::vector<Hull> hulls(nodes_.size());  // Until their last use.
  for (NodeId id = 0; id < word_.leaves(); ++id) {
    if (!traits_[id].has_segments) continue;
    hulls[id] = {{0, 0}, {hierarchy_.net_move(id).x, hierarchy_.net_move(id).y}};
    nodes_[id] = {.box = box_around(hulls[id]), .is_straight = true};
  }
  // Hulls of spirals grow without end; this holds the work of all of them to about a second.
  const std::size_t most_vertices =
      std::max<std::size_t>(40'000'000 / (word_.size().edges + 1), 64);
  std::vector<std::uint32_t> uses = word_.uses();
  for (NodeId id = word_.leaves(); id <= root(); ++id) {
    hulls[id] = enclose(id, hulls, most_vertices);
    for (const NodeId child : word_.children(id)) {
      if (--uses[child] == 0) hulls[child] = Hull();
    }
  }
}

Hull PlaneGraph::enclose(NodeId id, const std::vector<Hull>& hulls, std::size_t most_vertices) {
  PlaneNode& node = nodes_[id];
  std::vector<Vector2> points;
  bool is_straight = traits_[id].has_segments;
  const Vector2 forward = headings().forward();
  hierarchy_.for_each_pose(id, {}, [&](std::size_t i, const Pose& pose, std::uint32_t depth) {
    const NodeId child = word_.children(id)[i];
    const Pose& move = hierarchy_.net_move(child);
    if (traits_[child].has_segments || PlaneTurtle::length_of(move) * pose.scale != 0) {
      is_straight &= nodes_[child].is_straight && depth == 0 && pose.heading == 0 &&
                     !pose.colour.sets && pose.colour.index == 0 &&
                     move.x * forward.x + move.y * forward.y > 0;
    }
    node.overflows |= nodes_[child].overflows;
    const auto [cos, sin] = headings().x_axis(pose);
    for (const auto [x, unmirrored] : hulls[child]) {
      const double y = pose.is_mirrored ? -unmirrored : unmirrored;
      const Vector2 point{pose.x + (x * cos - y * sin) * pose.scale,
                          pose.y + (y * cos + x * sin) * pose.scale};
      node.overflows |= !in_range(point.x, point.y);
      points.push_back(point);
    }
  });
  if (node.overflows) return {};

  node.is_straight = is_straight;
  Hull hull = convex_hull(std::move(points));
  node.box = box_around(hull);
  node.girth = girth(hull);
  if (hull.size() <= most_vertices || id == root()) return hull;
  is_tight_ = false;
  return coarsened(hull, most_vertices / 4 * 4);
}

kernels::Extent PlaneGraph::extent(const System& system) const {
  const double step = system.step;
  const auto [left, bottom, right, top] = nodes_[root()].box;
  const Box box{left * step, bottom * step, right * step, top * step};
  const bool draws = traits_[root()].has_segments;
  if (nodes_[root()].overflows || (draws && !std::isfinite(box.width() + box.height())))
    report_overflow(system);
  return {box, box, 0, 0, traits_[root()].mean_step * step, draws ? 1U : 0U};
}

}  // namespace lsys
