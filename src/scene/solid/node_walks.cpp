#include "scene/solid/node_walks.hpp"

#include <algorithm>

#include "graph/triangulate.hpp"

namespace lsys {
namespace {

using kernels::Corner;
using kernels::Space;
using kernels::Vector3;

constexpr std::size_t kMostOutliningWork = 1 << 20;
// The most corners of a polygon in the graph, since making triangles takes time in their square. A
// figure with more is streamed, which needs no triangles.
constexpr std::size_t kMostCorners = 4096;

/// Makes the axes orthogonal and of one length again. Otherwise each generation would multiply the
/// rounding errors of the last.
void make_similar(kernels::Axes<double>& axes, double scale) {
  if (!(scale > 1e-100 && scale < 1e100)) return;
  const Vector3 heading = axes.heading * (1 / axes.heading.length());
  Vector3 left = axes.left - heading * axes.left.dot(heading);
  left = left * (1 / left.length());
  const Vector3 up = heading.cross(left);
  axes = {heading * scale, left * scale, up * std::copysign(scale, up.dot(axes.up)), axes.position};
}

double sum_of_sizes(const Vector3& vector) {
  return std::abs(vector.x) + std::abs(vector.y) + std::abs(vector.z);
}

}  // namespace

/// Follows the polygons of one node, and opens its descendants only where those have a say.
class NodeWalks::Outliner {
 public:
  explicit Outliner(NodeWalks& walks) : walks_(walks) {}

  /// `has_bent` says whether an earlier child has steered.
  void add_child(NodeId child, std::size_t place, const State& state, std::uint32_t depth,
                 bool has_bent) {
    const NodeTraits& node = walks_.traits_[child];
    // Its corners must all hang from the same bend.
    const bool is_in_polygon = !open_.empty() || node.has_loose_braces();
    if (is_in_polygon && node.steers) throw TooIntricate();
    if (has_bent && !open_.empty() && depth < open_.back().depth) throw TooIntricate();
    place_ = place;
    depth_ = depth;
    for (ahead_.emplace_back(child, state); !ahead_.empty();) {
      const auto [id, entered] = ahead_.back();
      ahead_.pop_back();
      add(id, entered);
    }
  }

 private:
  struct OpenPolygon {
    std::vector<Vector3> corners;
    std::size_t place;
    std::uint32_t depth;
  };

  void add(NodeId id, const State& state) {
    const NodeTraits& node = walks_.traits_[id];
    if (!node.has_loose_braces() && (open_.empty() || !node.marks_corners)) return;
    if (++walks_.outlining_work_ > kMostOutliningWork) throw TooIntricate();
    if (walks_.word_.is_leaf(id)) {
      const Vector3 end = state.axes.point(walks_[id].net.axes.position);
      return for_each_record(Content::corners, walks_.word_.command(id),
                             [&](Corner corner) { record(corner, end, state.colour); });
    }
    const auto older = std::ssize(ahead_);
    walks_.for_each_child(id, [&](NodeId child, const State& inner, std::uint32_t /*depth*/) {
      ahead_.emplace_back(child, Space::compose(state, inner));
    });
    std::reverse(ahead_.begin() + older, ahead_.end());
  }

  void record(Corner corner, const Vector3& point, kernels::ColourChange colour) {
    if (corner == Corner::opens) return open_.push_back({{}, place_, depth_});
    if (open_.empty()) return;
    if (corner == Corner::marks) return open_.back().corners.push_back(point);
    if (open_.back().place != place_) {
      std::vector<Vector3>& corners = open_.back().corners;
      if (corners.size() > kMostCorners) throw TooIntricate();
      // Scaled exactly to about one unit, since the areas of a deep figure would leave a double.
      double size = std::numeric_limits<double>::min();
      for (const Vector3& one : corners) size = std::max(size, sum_of_sizes(one - corners[0]));
      const double unit = std::exp2(std::logb(size));
      for (Vector3& one : corners) one = one * (1 / unit);
      const double breadth = size_of_polygon(corners).breadth * unit;
      triangulate(std::move(corners), [&](Vector3 a, Vector3 b, Vector3 c) {
        if ((b - a).cross(c - a).length() > 0)
          walks_.triangles_.push_back({a * unit, b * unit, c * unit, colour, breadth, place_});
      });
    }
    open_.pop_back();
  }

  NodeWalks& walks_;
  std::vector<OpenPolygon> open_;
  std::vector<std::pair<NodeId, State>> ahead_;  // The next in the word is last.
  // These describe the child that is being added.
  std::size_t place_ = 0;
  std::uint32_t depth_ = 0;
};

NodeWalks::NodeWalks(const GraphTraits& traits, std::span<const kernels::Axes<double>> net_moves)
    : traits_(traits),
      first_{.axes = {}, .width = first_width(word_.grammar().system), .colour = {}},
      nodes_(word_.size().nodes) {
  if (traits[word_.root()].closes > 0) throw TooIntricate();
  for (NodeId id = 0; id <= word_.root(); ++id) {
    word_.is_leaf(id) ? fill_leaf(id) : fill(id);
    if (!net_moves.empty()) nodes_[id].net.axes = net_moves[id];
  }
}

void NodeWalks::fill_leaf(NodeId leaf) {
  NodeWalk& node = nodes_[leaf];
  const Command command = word_.command(leaf);
  Space::obey(node.net, Space::PreparedCommand::of(command, Space::takes_angle(command.action)));
  if (command.action == Action::scale) node.scale = std::abs(command.amount);
  if (command.action != Action::draw) return;
  node.log2_segments = 0;
  node.mean_step = std::abs(command.amount);
  node.mean_pen = 1;
  node.draws = true;
}

void NodeWalks::fill(NodeId id) {
  NodeWalk& node = nodes_[id];
  node.triangles.first = static_cast<std::uint32_t>(triangles_.size());
  Outliner outliner(*this);
  double longest_move = 0;
  bool has_bent = false;
  node.net = for_each_place(id, [&](std::size_t place, const State& state, std::uint32_t depth) {
    const NodeId child_id = word_.children(id)[place];
    const NodeWalk& child = nodes_[child_id];
    const double scale = state.axes.heading.length();
    outliner.add_child(child_id, place, state, depth, has_bent);
    has_bent |= traits_[child_id].steers;
    if (depth == 0) {
      longest_move = std::max(longest_move, sum_of_sizes(child.net.axes.position) * scale);
      node.scale *= child.scale;
    }
    node.draws |= child.draws;
    if (!std::isfinite(child.log2_segments)) return;
    node.log2_segments = log2_of_sum(node.log2_segments, child.log2_segments);
    const double share = std::exp2(child.log2_segments - node.log2_segments);
    node.mean_step = std::lerp(node.mean_step, child.mean_step * scale, share);
    node.mean_pen = std::lerp(node.mean_pen, std::max(-state.width, 0.0F) * child.mean_pen, share);
  });
  node.triangles.length = static_cast<std::uint32_t>(triangles_.size()) - node.triangles.first;
  node.draws |= node.triangles.length > 0;
  make_similar(node.net.axes, node.scale);
  // A loop that closes but for rounding must close exactly, or later steps would magnify the gap.
  if (sum_of_sizes(node.net.axes.position) < 1e-14 * longest_move)
    node.net.axes.position = {0, 0, 0};
}

}  // namespace lsys
