#include "graph/node_traits.hpp"

#include <algorithm>

#include "grammar/recorder.hpp"
#include "kernels/turtle/space.hpp"

namespace lsys {
namespace {

NodeTraits traits_of(const Command& command, const System& system) {
  using kernels::Corner;
  NodeTraits leaf;
  for_each_record(Content::both, command, [&](Corner corner) {
    leaf.has_segments |= corner == Corner::none;
    leaf.opens += corner == Corner::opens ? 1 : 0;
    leaf.closes += corner == Corner::closes ? 1 : 0;
    leaf.marks_corners |= corner == Corner::marks || corner == Corner::tags;
  });
  const bool has_tropism = system.tropism && (*system.tropism)[3] != 0;
  leaf.steers = leaf.stem_steers = command.action == Action::level ||
                                   command.action == Action::bend ||
                                   (command.action == Action::draw && has_tropism);
  leaf.cuts = command.action == Action::cut;

  kernels::Space::Transform change;
  kernels::Space::obey(change, kernels::Space::PreparedCommand::of(command, false));
  leaf.width = change.width;
  leaf.colour = change.colour;
  if (command.action == Action::scale) leaf.scale = std::abs(command.amount);
  if (command.action != Action::draw) return leaf;
  leaf.log2_segments = 0;
  leaf.mean_step = std::abs(command.amount);
  leaf.mean_pen = 1;
  return leaf;
}

/// The turtle, but for its place and its axes.
struct PenState {
  double scale = 1;
  float width = -1;
  kernels::ColourChange colour{};
};

void add_segments(NodeTraits& node, const NodeTraits& child, const PenState& pen,
                  std::uint32_t depth) {
  if (!node.has_segments) node.first_colour = pen.colour.then(child.first_colour);
  node.shallowest = std::min(node.has_segments ? node.shallowest : ~0U, depth + child.shallowest);
  node.log2_segments = log2_of_sum(node.log2_segments, child.log2_segments);
  const double share = std::exp2(child.log2_segments - node.log2_segments);
  node.mean_step = std::lerp(node.mean_step, child.mean_step * pen.scale, share);
  node.mean_pen = std::lerp(node.mean_pen, std::max(-pen.width, 0.0F) * child.mean_pen, share);
}

void append(NodeTraits& node, const NodeTraits& child, bool is_in_stem) {
  constexpr std::uint32_t kMostBraces = 1 << 24;
  const std::uint32_t matched = std::min(node.opens, child.closes);
  node.height = std::max(node.height, child.height + 1);
  node.steers |= child.steers;
  node.stem_steers |= is_in_stem && child.stem_steers;
  node.cuts |= is_in_stem && child.cuts;
  node.has_segments |= child.has_segments;
  node.has_polygons |= child.has_polygons || matched > 0;
  node.marks_corners |= child.marks_corners;
  node.closes = std::min(node.closes + child.closes - matched, kMostBraces);
  node.opens = std::min(node.opens - matched + child.opens, kMostBraces);
}

}  // namespace

GraphTraits::GraphTraits(const WordGraph& graph) : graph_(graph), nodes_(graph.size().nodes) {
  for (NodeId leaf = 0; leaf < graph.leaves(); ++leaf)
    nodes_[leaf] = traits_of(graph.command(leaf), graph.grammar().system);
  for (NodeId id = graph.leaves(); id <= graph.root(); ++id) {
    NodeTraits& node = nodes_[id];
    const System& system = graph.grammar().system;
    const PenState first =
        id == graph.root() ? PenState{1, first_width(system), first_colour(system)} : PenState{};
    const PenState end =
        walk(id, first, [&](std::size_t position, PenState& pen, std::uint32_t depth) {
          const NodeTraits& child = nodes_[graph.children(id)[position]];
          if (child.has_segments) add_segments(node, child, pen, depth);
          append(node, child, depth == 0);
          pen = {pen.scale * child.scale, kernels::width_after(pen.width, child.width),
                 pen.colour.then(child.colour)};
        });
    node.scale = end.scale;
    node.width = end.width;
    node.colour = end.colour;
  }
}

std::vector<NodeId> GraphTraits::stem(NodeId id) const {
  std::vector<NodeId> children;
  for_each_child(id, [&](NodeId child, std::uint32_t depth) {
    if (depth == 0) children.push_back(child);
  });
  return children;
}

}  // namespace lsys
