// What can be said of each node of the graph without walking the turtle through it.
#pragma once

#include <vector>

#include "graph/word_graph.hpp"
#include "kernels/turtle/attributes.hpp"

namespace lsys {

/// A node's stem is what lies outside its brackets. Nothing that a '%' cuts away counts.
struct NodeTraits {
  bool steers = false;       ///< Whether it has `$` or tropism, which act in the world's frame.
  bool stem_steers = false;  ///< The same in its stem.
  bool cuts = false;         ///< Whether it cuts the rest of its branch.
  bool has_segments = false;
  bool has_polygons = false;  ///< That open and close within it.
  bool marks_corners = false;
  // The braces that it does not match itself, held at a ceiling.
  std::uint32_t closes = 0;
  std::uint32_t opens = 0;

  std::uint32_t height = 0;  ///< 0 for a leaf, and above that of any child.
  // What its stem does to the turtle.
  double scale = 1;
  float width = -1;  ///< See kernels::width_after.
  kernels::ColourChange colour{};
  // Of its segments, relative to the turtle that enters it.
  kernels::ColourChange first_colour{};
  std::uint32_t shallowest = 0;  ///< The least bracket depth.
  double log2_segments = -HUGE_VAL;
  double mean_step = 0;  ///< Their mean length.
  double mean_pen = 0;   ///< Their mean width, where that is not set.

  bool draws() const { return has_segments || has_polygons; }
  bool has_loose_braces() const { return opens + closes > 0; }
};

class GraphTraits {
 public:
  /// The grammar must have balanced successors. The graph must outlive this.
  explicit GraphTraits(const WordGraph& graph);

  const WordGraph& graph() const { return graph_; }
  const NodeTraits& operator[](NodeId id) const { return nodes_[id]; }

  /// Takes `state` through the node's children, saving and restoring it at brackets. It calls
  /// `step(position, state, depth)` for each other child that is not cut away, to move the state
  /// on. It stops before the child at `end`.
  template <class State, class Step>
  State walk(NodeId id, State state, const Step& step, std::size_t end = SIZE_MAX) const {
    const std::span<const NodeId> children = graph_.children(id);
    std::vector<State> saved;
    int depth_in_cut = -1;  // Negative outside a cut.
    for (std::size_t position = 0; position < std::min(children.size(), end); ++position) {
      const NodeId child = children[position];
      if (depth_in_cut >= 0) depth_in_cut += child == kOpen ? 1 : child == kClose ? -1 : 0;
      if (depth_in_cut >= 0) continue;
      if (child == kOpen) {
        saved.push_back(state);
      } else if (child == kClose) {
        state = std::move(saved.back());
        saved.pop_back();
      } else {
        step(position, state, static_cast<std::uint32_t>(saved.size()));
        if (nodes_[child].cuts) depth_in_cut = 0;
      }
    }
    return state;
  }

  /// As `walk`, without a state: it calls `visit(child, depth)`.
  template <class Visit>
  void for_each_child(NodeId id, const Visit& visit) const {
    walk(id, 0, [&](std::size_t position, int /*state*/, std::uint32_t depth) {
      visit(graph_.children(id)[position], depth);
    });
  }

  /// The children in a node's stem.
  std::vector<NodeId> stem(NodeId id) const;

 private:
  const WordGraph& graph_;
  std::vector<NodeTraits> nodes_;
};

}  // namespace lsys
