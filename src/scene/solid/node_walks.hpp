// What the general turtle does within each node of the graph.
#pragma once

#include <functional>
#include <limits>
#include <vector>

#include "grammar/recorder.hpp"
#include "graph/node_traits.hpp"
#include "kernels/turtle/space.hpp"

namespace lsys {

/// Thrown where the graph of a solid figure would take more than it saves.
class TooIntricate : public std::exception {};

/// Lengths are in steps, in the frame of the turtle as it enters the node. They are those of a
/// turtle that ignores `$` and tropism.
struct NodeWalk {
  kernels::Space::Transform net;
  double scale = 1;  ///< The length of each of the net axes.
  double log2_segments = -std::numeric_limits<double>::infinity();
  double mean_step = 0;
  double mean_pen = 0;  ///< Of its segments' widths, as shares of the one that enters it.
  bool draws = false;   ///< Segments, or polygons that open and close within it.
  kernels::Piece
      triangles{};  ///< Of the polygons that are whole in it, but in none of its children.
};

struct NodeTriangle {
  kernels::Vector3 a, b, c;
  kernels::ColourChange colour;
  double breadth;     ///< Of its polygon.
  std::size_t place;  ///< Among the node's children, of the one that closes its polygon.
};

class NodeWalks {
 public:
  using State = kernels::Space::Transform;

  /// The grammar's commands must be affine or only steer, and the traits must outlive this. If
  /// `net_moves` has them, by node, it takes those for its own. Throws TooIntricate for polygons of
  /// too many corners or that are steered, and for a '}' that closes nothing.
  explicit NodeWalks(const GraphTraits& traits,
                     std::span<const kernels::Axes<double>> net_moves = {});

  const GraphTraits& traits() const { return traits_; }
  const NodeWalk& operator[](NodeId id) const { return nodes_[id]; }

  std::span<const NodeTriangle> triangles(NodeId id) const {
    return std::span(triangles_).subspan(nodes_[id].triangles.first, nodes_[id].triangles.length);
  }

  /// Calls `visit(place, state, depth)` for each child that is neither a bracket nor cut off, and
  /// returns the end.
  template <class Visit>
  State for_each_place(NodeId id, const Visit& visit) const {
    const std::span<const NodeId> children = word_.children(id);
    return traits_.walk(id, State{}, [&](std::size_t i, State& state, std::uint32_t depth) {
      visit(i, id == word_.root() ? kernels::Space::compose(first_, state) : state, depth);
      state = kernels::Space::compose(state, nodes_[children[i]].net);
    });
  }

  /// As `for_each_place`, but `visit` gets the child itself rather than its place.
  template <class Visit>
  State for_each_child(NodeId id, const Visit& visit) const {
    return for_each_place(id, [&](std::size_t place, const State& state, std::uint32_t depth) {
      visit(word_.children(id)[place], state, depth);
    });
  }

 private:
  class Outliner;

  void fill_leaf(NodeId leaf);
  void fill(NodeId id);

  const GraphTraits& traits_;
  const WordGraph& word_ = traits_.graph();
  State first_;  // Of the whole figure.
  std::vector<NodeWalk> nodes_;
  std::vector<NodeTriangle> triangles_;
  std::size_t outlining_work_ = 0;
};

}  // namespace lsys
