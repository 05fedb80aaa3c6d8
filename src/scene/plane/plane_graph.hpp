// The hierarchy of a figure in the plane. A node is bounded by the box of its convex hull.
#pragma once

#include "graph/headings.hpp"
#include "kernels/turtle/extent.hpp"
#include "scene/hierarchy.hpp"
#include "scene/plane/hull.hpp"

namespace lsys {

struct PlaneTurtle {
  using Pose = lsys::Pose;

  Pose move_of(const Command& command) const { return headings.pose(command); }
  void compose(Pose& pose, const Pose& move) const { pose = headings.compose(pose, move); }
  static double length_of(const Pose& move) { return std::abs(move.x) + std::abs(move.y); }
  static void settle(NodeId /*node*/, Pose& net, double /*scale*/, bool is_loop) {
    if (is_loop) net.x = net.y = 0;
  }

  const Headings& headings;
};

/// Lengths are in steps, in the frame of the turtle as it enters the node.
struct PlaneNode {
  kernels::Box box;
  double girth = 0;          ///< The square root of its convex hull's area.
  bool is_straight = false;  ///< Whether it draws just one line, from the origin to its net move.
  bool overflows = false;    ///< Whether it leaves the range of a double.

  double size() const { return std::max(box.width(), box.height()); }
};

class PlaneGraph {
 public:
  /// The grammar must have balanced successors and commands that are all poses, and its axiom no
  /// ']' that closes nothing. The headings must outlive the graph.
  PlaneGraph(WordGraph word, const Headings& headings);
  PlaneGraph(const PlaneGraph&) = delete;
  PlaneGraph& operator=(const PlaneGraph&) = delete;

  NodeId root() const { return word_.root(); }
  const PlaneNode& operator[](NodeId id) const { return nodes_[id]; }
  const NodeTraits& traits(NodeId id) const { return traits_[id]; }
  const Hierarchy<PlaneTurtle>& hierarchy() const { return hierarchy_; }
  const Headings& headings() const { return hierarchy_.headings; }
  /// False if some hull had too many vertices to keep. Boxes may then be slightly too small.
  bool is_tight() const { return is_tight_; }
  /// Whether it takes many generations to double its size, as `T -> F[+T][-T]` does.
  bool spreads_slowly() const {
    return traits(root()).height >
           4 * std::log2(2 + nodes_[root()].size() / traits(root()).mean_step);
  }
  /// Its length and its count of segments could each outgrow their type, so only their ratio is
  /// right.
  kernels::Extent extent(const System& system) const;

 private:
  Hull enclose(NodeId id, const std::vector<Hull>& hulls, std::size_t most_vertices);

  WordGraph word_;
  GraphTraits traits_{word_};
  Hierarchy<PlaneTurtle> hierarchy_;
  std::vector<PlaneNode> nodes_;
  bool is_tight_ = true;
};

}  // namespace lsys
