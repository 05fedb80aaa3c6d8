#include "graph/node_walks.hpp"

#include <algorithm>

#include "graph/triangulate.hpp"

namespace lsys {
namespace {

using kernels::Corner;
using kernels::Space;
using kernels::Vector3;

constexpr std::size_t kMostOutliningWork = 1 << 20;
constexpr std::size_t kDeepestOutline = 500;
constexpr std::uint32_t kMostBraces = 1 << 24;

/// Each generation would else multiply the rounding of the last.
void make_rigid(kernels::Axes<double>& axes) {
  axes.heading = axes.heading * (1 / axes.heading.length());
  axes.left = axes.left - axes.heading * axes.left.dot(axes.heading);
  axes.left = axes.left * (1 / axes.left.length());
  axes.up = axes.heading.cross(axes.left);
}

double sum_of_sizes(const Vector3& vector) {
  return std::abs(vector.x) + std::abs(vector.y) + std::abs(vector.z);
}

}  // namespace

/// Follows the polygons of one node, and opens its descendants only where those have a say.
class NodeWalks::Outliner {
 public:
  explicit Outliner(NodeWalks& walks) : walks_(walks) {}

  void add_child(NodeId child, const State& state) {
    ++child_number_;
    add(child, state, 0);
  }

 private:
  struct OpenPolygon {
    std::vector<Vector3> corners;
    std::size_t child_number;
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
    if (corner == Corner::opens) return open_.push_back({{}, child_number_});
    if (open_.empty()) return;
    if (corner == Corner::marks) return open_.back().corners.push_back(point);
    if (open_.back().child_number != child_number_) {
      triangulate(std::move(open_.back().corners), [&](Vector3 a, Vector3 b, Vector3 c) {
        if ((b - a).cross(c - a).length() > 0) walks_.triangles_.push_back({a, b, c, colour});
      });
    }
    open_.pop_back();
  }

  NodeWalks& walks_;
  std::vector<OpenPolygon> open_;
  std::size_t child_number_ = 0;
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
  node.net = for_each_child(id, [&](NodeId child_id, const State& state, std::uint32_t depth) {
    const NodeWalk& child = nodes_[child_id];
    if (depth == 0) longest_move = std::max(longest_move, sum_of_sizes(child.net.axes.position));
    outliner.add_child(child_id, state);
    const std::uint32_t matched = std::min(node.opens, child.closes);
    node.closes = std::min(node.closes + child.closes - matched, kMostBraces);
    node.opens = std::min(node.opens - matched + child.opens, kMostBraces);
    node.marks_corners |= child.marks_corners;
    node.draws |= child.draws;
    if (!std::isfinite(child.log2_segments)) return;
    node.log2_segments = log2_of_sum(node.log2_segments, child.log2_segments);
    const double share = std::exp2(child.log2_segments - node.log2_segments);
    node.mean_step = std::lerp(node.mean_step, child.mean_step, share);
    node.mean_pen = std::lerp(node.mean_pen, std::max(-state.width, 0.0F) * child.mean_pen, share);
  });
  node.triangles.length = static_cast<std::uint32_t>(triangles_.size()) - node.triangles.first;
  node.draws |= node.triangles.length > 0;
  make_rigid(node.net.axes);
  // A loop that closes but for rounding must close exactly, or later steps would magnify the gap.
  if (sum_of_sizes(node.net.axes.position) < 1e-14 * longest_move)
    node.net.axes.position = {0, 0, 0};
}

}  // namespace lsys
