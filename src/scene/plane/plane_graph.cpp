#include "scene/plane/plane_graph.hpp"

#include <algorithm>
#include <utility>

#include "geometry/extent.hpp"
#include "graph/walk_word.hpp"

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
    : word_(std::move(word)), headings_(headings), nodes_(word_.size().nodes) {
  std::vector<Hull> hulls(nodes_.size());  // Until their last use.
  for (NodeId id = 0; id < word_.leaves(); ++id) {
    PlaneNode& leaf = nodes_[id];
    const Command command = word_.command(id);
    leaf.net = headings.pose(command);
    if (command.action != Action::draw) continue;
    hulls[id] = {{0, 0}, {leaf.net.x, leaf.net.y}};
    leaf.box = box_around(hulls[id]);
    leaf.log2_segments = 0;
    leaf.mean_step = std::abs(command.amount);
    leaf.is_straight = true;
  }
  // Hulls of spirals grow without end; this holds the work of all of them to about a second.
  const std::size_t most_vertices =
      std::max<std::size_t>(40'000'000 / (word_.size().edges + 1), 64);
  std::vector<std::uint32_t> uses = word_.uses();
  for (NodeId id = word_.leaves(); id <= root(); ++id) {
    hulls[id] = fill(id, hulls, most_vertices);
    for (const NodeId child : word_.children(id)) {
      if (--uses[child] == 0) hulls[child] = Hull();
    }
  }
}

Hull PlaneGraph::fill(NodeId id, const std::vector<Hull>& hulls, std::size_t most_vertices) {
  PlaneNode& node = nodes_[id];
  const std::span<const NodeId> word = word_.children(id);
  std::vector<Vector2> points;
  double longest_move = 0;
  bool only_straight_lines = true;
  node.shallowest = std::numeric_limits<std::uint32_t>::max();
  const Vector2 forward = headings_.forward();
  node.net = walk_word<Pose>(word, [&](std::size_t i, const Pose& state, std::uint32_t depth) {
    const PlaneNode& child = nodes_[word[i]];
    node.height = std::max(node.height, child.height + 1);
    const double move = (std::abs(child.net.x) + std::abs(child.net.y)) * state.scale;
    if (depth == 0) longest_move = std::max(longest_move, move);
    if (child.draws() || move != 0) {
      only_straight_lines &= child.is_straight && depth == 0 && state.heading == 0 &&
                             !state.colour.sets && state.colour.index == 0 &&
                             child.net.x * forward.x + child.net.y * forward.y > 0;
    }
    if (child.draws()) {
      if (!node.draws()) node.first_colour = state.colour.then(child.first_colour);
      node.overflows |= child.overflows;
      node.log2_segments = log2_of_sum(node.log2_segments, child.log2_segments);
      node.mean_step = std::lerp(node.mean_step, child.mean_step * state.scale,
                                 std::exp2(child.log2_segments - node.log2_segments));
      node.shallowest = std::min(node.shallowest, depth + child.shallowest);
    }
    const auto [cos, sin] = headings_.x_axis(state);
    for (const auto [x, unmirrored] : hulls[word[i]]) {
      const double y = state.is_mirrored ? -unmirrored : unmirrored;
      const Vector2 point{state.x + (x * cos - y * sin) * state.scale,
                          state.y + (y * cos + x * sin) * state.scale};
      node.overflows |= !in_range(point.x, point.y);
      points.push_back(point);
    }
    return headings_.compose(state, child.net);
  });
  // A loop that closes but for rounding must close exactly, or later steps would magnify the gap.
  if (std::abs(node.net.x) + std::abs(node.net.y) < 1e-14 * longest_move)
    node.net.x = node.net.y = 0;
  if (node.overflows) return {};

  node.is_straight = only_straight_lines && node.draws();
  Hull hull = convex_hull(std::move(points));
  node.box = box_around(hull);
  node.girth = girth(hull);
  if (hull.size() <= most_vertices || id == root()) return hull;
  is_tight_ = false;
  return coarsened(hull, most_vertices / 4 * 4);
}

std::vector<Child> PlaneGraph::children(NodeId id) const {
  std::vector<Child> drawing;
  const std::span<const NodeId> word = word_.children(id);
  double start = 0;
  walk_word<Pose>(word, [&](std::size_t i, const Pose& state, std::uint32_t depth) {
    const PlaneNode& child = nodes_[word[i]];
    if (child.draws()) {
      const double share = std::exp2(child.log2_segments - nodes_[id].log2_segments);
      const PiecePlace* const place = word_.place_of(id, i);
      drawing.push_back(place != nullptr
                            ? Child{word[i], state, place->depth, place->start, place->share}
                            : Child{word[i], state, depth, start, share});
      start += share;
    }
    return headings_.compose(state, child.net);
  });
  return drawing;
}

kernels::Extent extent_from_graph(const PlaneGraph& graph, const System& system) {
  const PlaneNode& root = graph[graph.root()];
  const double step = system.step;
  const Box box{root.box.min_x * step, root.box.min_y * step, root.box.max_x * step,
                root.box.max_y * step};
  if (root.overflows || (root.draws() && !std::isfinite(box.width() + box.height())))
    report_overflow(system);
  return {box, box, 0, 0, root.mean_step * step, root.draws() ? 1U : 0U};
}

}  // namespace lsys
