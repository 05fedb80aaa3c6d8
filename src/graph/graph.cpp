#include "graph/graph.hpp"

#include <algorithm>
#include <utility>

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

bool Graph::fits(const Grammar& grammar, std::size_t memory) {
  const std::size_t nodes = (make_graph_steps(grammar).steps.size() + 1) * grammar.letters.size();
  return nodes <= std::min<std::size_t>(memory / sizeof(Node), 1U << 30);
}

Graph::Graph(const Grammar& grammar, const Headings& headings)
    : headings_(headings),
      steps_(make_graph_steps(grammar)),
      alphabet_(grammar.letters.size()),
      nodes_((steps_.steps.size() + 1) * alphabet_ + 1) {
  std::vector<Hull> hulls(alphabet_);
  for (std::size_t symbol = 0; symbol < alphabet_; ++symbol) {
    Node& leaf = nodes_[symbol];
    leaf.net = headings.pose(grammar.letters[symbol].command);
    if (!draws(grammar.letters[symbol])) continue;
    hulls[symbol] = {{0, 0}, {leaf.net.x, leaf.net.y}};
    leaf.box = box_around(hulls[symbol]);
    leaf.log2_segments = 0;
    leaf.mean_step = std::abs(grammar.letters[symbol].command.amount);
    leaf.is_straight = true;
  }

  // Hulls of spirals grow without end; this holds the work of all of them to about a second.
  const std::vector<bool> used = find_used();
  std::size_t symbols = 1;
  for (NodeId id = first_of_level(1); id <= root(); ++id) symbols += used[id] ? word(id).size() : 0;
  const std::size_t most_vertices = std::max<std::size_t>(40'000'000 / symbols, 64);

  for (std::size_t above = 1; above <= level(root()); ++above) {
    std::vector<Hull> next(alphabet_);
    const NodeId first = first_of_level(above);
    for (NodeId id = first; id <= root() && level(id) == above; ++id) {
      if (used[id]) next[id - first] = fill(id, hulls, most_vertices);
    }
    hulls = std::move(next);
  }
}

std::span<const Symbol> Graph::word(NodeId id) const {
  if (id == root()) return steps_.start[0].word;
  return steps_.tables[steps_.steps[steps_.steps.size() - level(id)]][id % alphabet_];
}

std::vector<bool> Graph::find_used() const {
  std::vector<bool> used(nodes_.size());
  used[root()] = true;
  for (NodeId id = root(); id >= first_of_level(1); --id) {
    if (!used[id]) continue;
    const NodeId below = first_of_level(level(id) - 1);
    for (const Symbol symbol : word(id)) used[below + symbol] = symbol > kClose;
  }
  return used;
}

Hull Graph::fill(NodeId id, const std::vector<Hull>& hulls_below, std::size_t most_vertices) {
  Node& node = nodes_[id];
  const NodeId below = first_of_level(level(id) - 1);
  std::vector<Vector2> points;
  double longest_move = 0;
  bool only_straight_lines = true;
  node.shallowest = std::numeric_limits<std::uint32_t>::max();
  const Vector2 forward = headings_.forward();
  node.net = walk_word<Pose>(word(id), [&](Symbol symbol, const Pose& state, std::uint32_t depth) {
    const Node& child = nodes_[below + symbol];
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
    for (const auto [x, y] : hulls_below[symbol]) {
      const Pose point = headings_.compose(state, {x, y});
      node.overflows |= !in_range(point.x, point.y);
      points.push_back({point.x, point.y});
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

std::vector<Child> Graph::children(NodeId id) const {
  std::vector<Child> drawing;
  const NodeId below = first_of_level(level(id) - 1);
  double start = 0;
  walk_word<Pose>(word(id), [&](Symbol symbol, const Pose& state, std::uint32_t depth) {
    const Node& child = nodes_[below + symbol];
    if (child.draws()) {
      const double share = std::exp2(child.log2_segments - nodes_[id].log2_segments);
      drawing.push_back({below + symbol, state, depth, start, share});
      start += share;
    }
    return headings_.compose(state, child.net);
  });
  return drawing;
}

}  // namespace lsys
