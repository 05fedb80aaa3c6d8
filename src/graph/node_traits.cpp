#include "graph/node_traits.hpp"

#include <algorithm>

#include "grammar/recorder.hpp"

namespace lsys {
namespace {

NodeTraits traits_of(const Command& command, const System& system) {
  using kernels::Corner;
  NodeTraits leaf;
  for_each_record(Content::both, command, [&](Corner corner) {
    leaf.has_segments |= corner == Corner::none;
    leaf.opens += corner == Corner::opens ? 1 : 0;
    leaf.closes += corner == Corner::closes ? 1 : 0;
    leaf.marks_corners |= corner == Corner::marks;
  });
  const bool has_tropism = system.tropism && (*system.tropism)[3] != 0;
  leaf.steers = leaf.stem_steers = command.action == Action::level ||
                                   command.action == Action::bend ||
                                   (command.action == Action::draw && has_tropism);
  leaf.cuts = command.action == Action::cut;
  return leaf;
}

void append(NodeTraits& node, const NodeTraits& child, bool is_in_stem) {
  constexpr std::uint32_t kMostBraces = 1 << 24;
  const std::uint32_t matched = std::min(node.opens, child.closes);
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
    for_each_child(id, [&](NodeId child, std::uint32_t depth) {
      append(nodes_[id], nodes_[child], depth == 0);
    });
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
