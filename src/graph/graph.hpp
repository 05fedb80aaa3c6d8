// The derivation graph: what each symbol has become after each number of steps, without its text.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "graph/headings.hpp"
#include "graph/hull.hpp"
#include "kernels/base/geometry.hpp"
#include "word/derivation.hpp"

namespace lsys {

using NodeId = std::uint32_t;

/// Adds two counts that are held as base-2 logarithms, since they can outgrow a double.
inline double log2_of_sum(double left, double right) {
  const auto [low, high] = std::minmax(left, right);
  return std::isfinite(low) ? high + std::log2(1 + std::exp2(low - high)) : high;
}

/// Lengths are in steps, in the frame of the turtle as it enters the node.
struct Node {
  Pose net;
  kernels::Box box;
  double girth = 0;  ///< The square root of its convex hull's area.
  double log2_segments = -std::numeric_limits<double>::infinity();
  double mean_step = 0;                  ///< The mean length of its segments.
  kernels::ColourChange first_colour{};  ///< Of its first segment.
  std::uint32_t shallowest = 0;          ///< The least bracket depth of a segment.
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

class Graph {
 public:
  /// Whether the nodes of a fixed grammar fit that many bytes.
  static bool fits(const Grammar& grammar, std::size_t memory);

  /// The grammar must be fixed, with balanced successors and commands that are all poses, and its
  /// axiom must have no ']' that closes nothing. Both arguments must outlive the graph.
  Graph(const Grammar& grammar, const Headings& headings);

  /// The whole word. A child's id is always below its parent's.
  NodeId root() const { return static_cast<NodeId>(nodes_.size() - 1); }
  const Node& operator[](NodeId id) const { return nodes_[id]; }

  /// How many steps lie below a node. All its children are one level down.
  std::size_t level(NodeId id) const { return id / alphabet_; }
  std::vector<Child> children(NodeId id) const;

  const Headings& headings() const { return headings_; }

  /// False if some hull had too many vertices to keep. Boxes may then be slightly too small.
  bool is_tight() const { return is_tight_; }

 private:
  std::span<const Symbol> word(NodeId id) const;
  NodeId first_of_level(std::size_t level) const { return static_cast<NodeId>(level * alphabet_); }
  std::vector<bool> find_used() const;
  Hull fill(NodeId id, const std::vector<Hull>& hulls_below, std::size_t most_vertices);

  const Headings& headings_;
  Derivation steps_;
  std::size_t alphabet_;
  std::vector<Node> nodes_;
  bool is_tight_ = true;
};

}  // namespace lsys
