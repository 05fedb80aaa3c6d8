// The shape of each node of the graph, for a figure in the plane.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "graph/headings.hpp"
#include "graph/word_graph.hpp"
#include "kernels/turtle/extent.hpp"
#include "scene/plane/hull.hpp"

namespace lsys {

/// Lengths are in steps, in the frame of the turtle as it enters the node.
struct PlaneNode {
  Pose net;
  kernels::Box box;
  double girth = 0;  ///< The square root of its convex hull's area.
  double log2_segments = -std::numeric_limits<double>::infinity();
  double mean_step = 0;                  ///< The mean length of its segments.
  kernels::ColourChange first_colour{};  ///< Of its first segment.
  std::uint32_t shallowest = 0;          ///< The least bracket depth of a segment.
  std::uint32_t height = 0;              ///< 0 for a leaf, and above that of any child.
  bool is_straight = false;  ///< Whether it draws just one line, from the origin to `net`.
  bool overflows = false;    ///< Whether it leaves the range of a double.

  bool draws() const { return std::isfinite(log2_segments); }
  double size() const { return std::max(box.width(), box.height()); }
};

/// A child that draws something.
struct Child {
  NodeId node;
  Pose state;
  std::uint32_t depth;
  double start;  ///< The share of its parent's segments that come before it.
  double share;  ///< And that it holds.
};

class PlaneGraph {
 public:
  /// The grammar must have balanced successors and commands that are all poses, and its axiom no
  /// ']' that closes nothing. The headings must outlive the graph.
  PlaneGraph(WordGraph word, const Headings& headings);

  NodeId root() const { return word_.root(); }
  const PlaneNode& operator[](NodeId id) const { return nodes_[id]; }
  std::vector<Child> children(NodeId id) const;
  const Headings& headings() const { return headings_; }

  /// False if some hull had too many vertices to keep. Boxes may then be slightly too small.
  bool is_tight() const { return is_tight_; }

 private:
  Hull fill(NodeId id, const std::vector<Hull>& hulls, std::size_t most_vertices);

  WordGraph word_;
  const Headings& headings_;
  std::vector<PlaneNode> nodes_;
  bool is_tight_ = true;
};

/// The extent, without tracing. Its length and its count of segments could each outgrow their type,
/// so only their ratio is right.
kernels::Extent extent_from_graph(const PlaneGraph& graph, const System& system);

}  // namespace lsys
