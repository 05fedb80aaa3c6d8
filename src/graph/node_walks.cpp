#include "graph/node_walks.hpp"

#include <algorithm>

#include "graph/triangulate.hpp"

namespace lsys {
namespace {

using kernels::Corner;
using kernels::Space;
using kernels::Vector3;

constexpr std::size_t kMostOutliningWork = 1 << 20;
// Making triangles takes time in the square of this. A streamed polygon needs none.
constexpr std::size_t kMostCorners = 4096;
constexpr std::size_t kDeepestOutline = 500;
constexpr std::uint32_t kMostBraces = 1 << 24;

/// Each generation would else multiply the rounding of the last.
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
    const NodeWalk& node = walks_[child];
    // Its corners must all hang from the same bend.
    const bool is_in_polygon = !open_.empty() || node.opens + node.closes > 0;
    if (is_in_polygon && node.steers) throw TooIntricate();
    if (has_bent && !open_.empty() && depth < open_.back().depth) throw TooIntricate();
    place_ = place;
    depth_ = depth;
    add(child, state, 0);
  }

 private:
  struct OpenPolygon {
    std::vector<Vector3> corners;
    std::size_t place;
    std::uint32_t depth;
  };

  void add(NodeId id, const State& state, std::size_t depth) {
    const NodeWalk& node = walks_[id];
    if (node.opens + node.closes == 0 && (open_.empty() || !node.marks_corners)) return;
    if (++walks_.outlining_work_ > kMostOutliningWork || depth > kDeepestOutline)
      throw TooIntricate();
    if (walks_.word_.is_leaf(id)) {
      const Vector3 end = state.axes.point(node.net.axes.position);
      return for_each_record(Content::corners, walks_.word_.command(id),
                             [&](Corner corner) { record(corner, end, state.colour); });
    }
    walks_.for_each_child(id, [&](NodeId child, const State& inner, std::uint32_t /*depth*/) {
      add(child, Space::compose(state, inner), depth + 1);
    });
  }

  void record(Corner corner, const Vector3& point, kernels::ColourChange colour) {
    if (corner == Corner::opens) return open_.push_back({{}, place_, depth_});
    if (open_.empty()) return;
    if (corner == Corner::marks) return open_.back().corners.push_back(point);
    if (open_.back().place != place_) {
      std::vector<Vector3>& corners = open_.back().corners;
      if (corners.size() > kMostCorners) throw TooIntricate();
      const auto breadth = static_cast<float>(size_of_polygon(corners).breadth);
      triangulate(std::move(corners), [&](Vector3 a, Vector3 b, Vector3 c) {
        if ((b - a).cross(c - a).length() > 0)
          walks_.triangles_.push_back({a, b, c, colour, breadth, place_});
      });
    }
    open_.pop_back();
  }

  NodeWalks& walks_;
  std::vector<OpenPolygon> open_;
  // Of the child in hand.
  std::size_t place_ = 0;
  std::uint32_t depth_ = 0;
};

NodeWalks::NodeWalks(const WordGraph& word)
    : word_(word),
      first_{.axes = {}, .width = first_width(word.grammar().system), .colour = {}},
      nodes_(word.size().nodes) {
  for (NodeId id = 0; id <= word.root(); ++id) word.is_leaf(id) ? fill_leaf(id) : fill(id);
  if (nodes_.back().closes > 0) throw TooIntricate();
}

void NodeWalks::fill_leaf(NodeId leaf) {
  NodeWalk& node = nodes_[leaf];
  const Command command = word_.command(leaf);
  Space::obey(node.net, Space::PreparedCommand::of(command, Space::takes_angle(command.action)));
  for_each_record(Content::corners, command, [&](Corner corner) {
    node.opens += corner == Corner::opens ? 1 : 0;
    node.closes += corner == Corner::closes ? 1 : 0;
    node.marks_corners |= corner == Corner::marks;
  });
  if (command.action == Action::scale) node.scale = std::abs(command.amount);
  const bool bends = word_.grammar().system.tropism.value_or(std::array<double, 4>{})[3] != 0;
  node.steers = node.stem_steers = command.action == Action::level ||
                                   command.action == Action::bend ||
                                   (command.action == Action::draw && bends);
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
  node.net = for_each_place(id, [&](std::size_t place, const State& state, std::uint32_t depth) {
    const NodeId child_id = word_.children(id)[place];
    const NodeWalk& child = nodes_[child_id];
    const double scale = state.axes.heading.length();
    outliner.add_child(child_id, place, state, depth, node.steers);
    node.steers |= child.steers;
    if (depth == 0) {
      longest_move = std::max(longest_move, sum_of_sizes(child.net.axes.position) * scale);
      node.scale *= child.scale;
      node.stem_steers |= child.stem_steers;
    }
    const std::uint32_t matched = std::min(node.opens, child.closes);
    node.closes = std::min(node.closes + child.closes - matched, kMostBraces);
    node.opens = std::min(node.opens - matched + child.opens, kMostBraces);
    node.marks_corners |= child.marks_corners;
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
