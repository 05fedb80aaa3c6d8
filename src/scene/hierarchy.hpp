// The graph folded into a hierarchy: each node has a net move, and parts that lie at poses within
// it. The plane, space and long numbers differ only in their Turtle, and in how they bound a node.
#pragma once

#include <exception>
#include <vector>

#include "graph/node_traits.hpp"

namespace lsys {

/// Thrown where following the graph would take more than it saves.
class TooIntricate : public std::exception {};

/// A child of a node, as the turtle enters it.
template <class Pose>
struct Occurrence {
  NodeId node;
  std::uint32_t depth;  ///< Of brackets.
  Pose pose;
  double start;  ///< The share of the segments that come before it.
  double share;  ///< The share that it holds.
};

/// Poses are in steps, and ignore `$` and tropism. A Turtle has a type `Pose`, and:
///
///   move_of(command)                    the change of pose that a command makes
///   compose(pose, move)                 applies a change
///   length_of(move)                     roughly how far it goes
///   settle(node, net, scale, is_loop)   keeps rounding from growing in a node's net move
template <class Turtle>
class Hierarchy : public Turtle {
 public:
  using Pose = typename Turtle::Pose;

  /// The traits must outlive it.
  Hierarchy(const GraphTraits& traits, Turtle turtle) : Turtle(std::move(turtle)), traits_(traits) {
    for (NodeId id = 0; id <= root(); ++id) {
      Pose net = word().is_leaf(id) ? this->move_of(word().command(id)) : Pose{};
      double scale = 1;
      double longest = 0;
      if (!word().is_leaf(id)) {
        traits.for_each_child(id, [&](NodeId child, std::uint32_t depth) {
          if (depth > 0) return;
          longest = std::max(longest, this->length_of(net_moves_[child]) * scale);
          scale *= traits[child].scale;
          this->compose(net, net_moves_[child]);
        });
      }
      // A loop that closes but for rounding must close exactly, or later steps would magnify the
      // gap.
      this->settle(id, net, traits[id].scale, this->length_of(net) < 1e-14 * longest);
      net_moves_.push_back(std::move(net));
    }
  }

  const GraphTraits& traits() const { return traits_; }
  const WordGraph& word() const { return traits_.graph(); }
  NodeId root() const { return word().root(); }
  const Pose& net_move(NodeId node) const { return net_moves_[node]; }

  /// Calls `visit(position, pose, depth)` for each child that is neither a bracket nor cut off.
  template <class Visit>
  void for_each_pose(NodeId id, const Pose& first, const Visit& visit) const {
    traits_.walk(id, first, [&](std::size_t position, Pose& pose, std::uint32_t depth) {
      visit(position, std::as_const(pose), depth);
      this->compose(pose, net_moves_[word().children(id)[position]]);
    });
  }

  /// The same, but calls `visit(position, occurrence)`. The pieces of an excerpt have the depths
  /// and shares that they had in the whole figure.
  template <class Visit>
  void for_each_part(NodeId id, const Pose& first, const Visit& visit) const {
    const double log2_all = std::max(traits_[id].log2_segments, 0.0);
    double start = 0;
    for_each_pose(id, first, [&](std::size_t position, const Pose& pose, std::uint32_t depth) {
      const NodeId child = word().children(id)[position];
      const double share = std::exp2(traits_[child].log2_segments - log2_all);
      const PiecePlace* const piece = word().place_of(id, position);
      const PiecePlace place = piece != nullptr ? *piece : PiecePlace{0, start, share, depth};
      visit(position, Occurrence<Pose>{child, place.depth, pose, place.start, place.share});
      start += share;
    });
  }

 private:
  const GraphTraits& traits_;
  std::vector<Pose> net_moves_;
};

}  // namespace lsys
