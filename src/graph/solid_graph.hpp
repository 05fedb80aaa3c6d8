// The graph of a figure with depth, widths or polygons, regrouped for searching it: a node has a
// box and a few parts, and a part is a placed node, tube or triangle.
#pragma once

#include <optional>
#include <vector>

#include "graph/node_walks.hpp"
#include "kernels/draw/ray_scene.hpp"

namespace lsys {

struct SolidPart {
  NodeId node;
  kernels::Axes<double> axes;
  kernels::Lineage lineage;
  float width = -1;  ///< See kernels::width_after.

  /// `inner` is a part of this one's node.
  SolidPart then(const SolidPart& inner) const {
    return {inner.node, axes.then(inner.axes), lineage.then(inner.lineage),
            kernels::width_after(width, inner.width)};
  }
};

/// The widest of some tubes is the greater of these.
struct TubeWidths {
  float set = 0;        ///< In steps.
  float inherited = 0;  ///< As a share of the width before them.

  /// After a change of width: see kernels::width_after.
  TubeWidths entered_with(float change) const {
    return change < 0 ? TubeWidths{set, inherited * -change}
                      : TubeWidths{std::max(set, inherited * change), 0};
  }
};

/// Lengths are in steps, in the node's own frame.
struct SolidNode {
  kernels::Piece parts{};
  // Both hold its segments and polygons, without their widths. Boxes of turned boxes can swell from
  // generation to generation, and spheres cannot.
  kernels::Vector3 center{0, 0, 0};
  kernels::Vector3 half{0, 0, 0};
  double radius = 0;  ///< About its origin.
  TubeWidths widths{};
  bool has_tubes = false;
  double log2_shapes = 0;      ///< Its tubes or, if it has none, its triangles.
  kernels::Lineage typical{};  ///< Of one of those.
  std::uint32_t height = 0;

  double half_length() const { return std::max({half.x, half.y, half.z}); }
};

class SolidGraph {
 public:
  static constexpr NodeId kTube = 0;      ///< From the origin to (1, 0, 0).
  static constexpr NodeId kTriangle = 1;  ///< Between the origin, (1, 0, 0) and (0, 1, 0).

  /// Nothing if the figure is empty, or too intricate for the memory. It must suit NodeWalks.
  static std::optional<SolidGraph> of(const WordGraph& word, std::size_t memory);

  /// The whole figure, in the frame of the turtle at its start. It is the last node.
  NodeId root() const { return static_cast<NodeId>(nodes_.size() - 1); }
  const SolidNode& operator[](NodeId id) const { return nodes_[id]; }
  static bool is_shape(NodeId id) { return id <= kTriangle; }

  /// At most kernels::kMostParts, and all of earlier nodes.
  std::span<const SolidPart> parts(NodeId id) const {
    return std::span(parts_).subspan(nodes_[id].parts.first, nodes_[id].parts.length);
  }

  const NodeWalk& walk() const { return walk_; }  ///< Of the whole word.
  bool overflows() const { return !((*this)[root()].radius < 1e300); }

 private:
  class Builder;

  std::vector<SolidNode> nodes_;
  std::vector<SolidPart> parts_;
  NodeWalk walk_;
};

}  // namespace lsys
