// What the general turtle does within each node of the graph.
#pragma once

#include <functional>
#include <limits>
#include <vector>

#include "grammar/recorder.hpp"
#include "graph/walk_word.hpp"
#include "graph/word_graph.hpp"
#include "kernels/turtle/space.hpp"

namespace lsys {

/// Thrown where the graph of a solid figure would take more than it saves.
class TooIntricate : public std::exception {};

/// Lengths are in steps, in the frame of the turtle as it enters the node. They are those of a
/// turtle that ignores `$` and tropism.
struct NodeWalk {
  kernels::Space::Transform net;
  double scale = 1;          ///< The length of each of the net axes.
  bool steers = false;       ///< Whether it has a command that such a turtle ignores.
  bool stem_steers = false;  ///< The same outside its brackets.
  double log2_segments = -std::numeric_limits<double>::infinity();
  double mean_step = 0;
  double mean_pen = 0;  ///< Of its segments' widths, as shares of the one that enters it.
  bool draws = false;   ///< Segments, or polygons that open and close within it.
  bool marks_corners = false;
  // The braces that it does not match itself, held at a ceiling.
  std::uint32_t closes = 0;
  std::uint32_t opens = 0;
  kernels::Piece
      triangles{};  ///< Of the polygons that are whole in it, but in none of its children.
};

struct NodeTriangle {
  kernels::Vector3 a, b, c;
  kernels::ColourChange colour;
  float breadth;      ///< Of its polygon.
  std::size_t place;  ///< Among the node's children, of the one that closes its polygon.
};

class NodeWalks {
 public:
  using State = kernels::Space::Transform;

  /// The grammar must have balanced successors, and commands that are affine or only steer. Its
  /// graph must outlive this. Throws TooIntricate for polygons of too many corners or that are
  /// steered, and for a '}' that closes nothing.
  explicit NodeWalks(const WordGraph& word);

  const NodeWalk& operator[](NodeId id) const { return nodes_[id]; }

  std::span<const NodeTriangle> triangles(NodeId id) const {
    return std::span(triangles_).subspan(nodes_[id].triangles.first, nodes_[id].triangles.length);
  }

  /// Calls `visit(place, state, depth)` for each child that is neither a bracket nor cut off, and
  /// returns the end.
  template <class Visit>
  State for_each_place(NodeId id, const Visit& visit) const {
    const std::span<const NodeId> children = word_.children(id);
    return walk_word<State>(children, [&](std::size_t i, const State& state, std::uint32_t depth) {
      if (state.is_cut) return state;
      visit(i, id == word_.root() ? kernels::Space::compose(first_, state) : state, depth);
      return kernels::Space::compose(state, nodes_[children[i]].net);
    });
  }

  /// The same with the child in the stead of its place.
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

  const WordGraph& word_;
  State first_;  // Of the whole figure.
  std::vector<NodeWalk> nodes_;
  std::vector<NodeTriangle> triangles_;
  std::size_t outlining_work_ = 0;
};

}  // namespace lsys
