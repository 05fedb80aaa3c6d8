// The graph of a figure with depth, widths or polygons, regrouped as a bounding volume hierarchy: a
// node has a box and a few parts, and a part is a placed node or shape.
//
// `$` and tropism give a node another shape in each pose. They are parts too, and frames and boxes
// are those of the shape that it would have without them.
#pragma once

#include <optional>
#include <vector>

#include "scene/shape.hpp"
#include "scene/solid/space_graph.hpp"

namespace lsys {

using SolidPart = kernels::Part<double>;

/// The summed area of some primitives, in the terms that a change of scale or width acts on. Each
/// pair is for the widths that are set, and for those that are inherited.
struct SummedArea {
  double polygons = 0;
  std::array<double, 2> shafts{};
  std::array<double, 2> ends{};

  void add(const SummedArea& inner, double scale, float width);
  /// The area, without that of pen lines.
  double total() const { return polygons + shafts[0] + ends[0]; }
};

/// A ball whose centre lies on the heading of a frame.
struct SteeredBall {
  double ahead = 0;
  double radius = 0;
};

/// Lengths are in steps, in the node's own frame.
struct SolidNode {
  kernels::Piece parts{};
  // A box around its segments and polygons, without their widths.
  kernels::Vector3 center{0, 0, 0};
  kernels::Vector3 half{0, 0, 0};
  double radius = 0;   ///< The same about its origin, and in any pose.
  SteeredBall ball{};  ///< If it is steered: the same, but tighter.
  TubeWidths widths{};
  double broadest = 0;  ///< Of its polygons.
  SummedArea area{};
  bool has_tubes = false;
  bool is_steered = false;  ///< Whether its shape depends on its pose.
  double log2_shapes = 0;   ///< Its tubes and triangles.
  std::uint32_t height = 0;

  double half_length() const { return std::max({half.x, half.y, half.z}); }
};

class SolidGraph {
 public:
  /// Nothing if the figure is empty, or too intricate for the memory. For the first two arguments,
  /// see SpaceGraph. The parts of a flat figure stay in the order that they are drawn in.
  static std::optional<SolidGraph> of(const GraphTraits& traits,
                                      std::span<const kernels::Axes<double>> net_moves,
                                      bool is_flat, std::size_t memory);

  /// The whole figure, in the frame of the turtle at its start. It is the last node.
  NodeId root() const { return static_cast<NodeId>(nodes_.size() - 1); }
  const SolidNode& operator[](NodeId id) const { return nodes_[id]; }
  /// A node's parts. Each places a primitive or an earlier node, in a frame relative to this
  /// node's.
  std::span<const SolidPart> parts(NodeId id) const {
    return std::span(parts_).subspan(nodes_[id].parts.first, nodes_[id].parts.length);
  }
  /// The same parts, with frames as kernels::for_each_child takes them.
  std::vector<SolidPart> steered_parts(NodeId id) const;
  /// The world's directions for `$` and tropism, in the root's frame.
  const kernels::Steering<double>& steering() const { return steering_; }

  const std::shared_ptr<const GraphSkins>& skins() const { return skins_; }
  bool has_limbs() const { return has_limbs_; }
  const NodeTraits& whole() const { return whole_; }  ///< Of the whole word.
  bool overflows() const { return !((*this)[root()].radius < 1e300); }

 private:
  class Builder;

  std::vector<SolidNode> nodes_;
  std::vector<SolidPart> parts_;
  NodeTraits whole_;
  std::shared_ptr<const GraphSkins> skins_;
  bool has_limbs_ = false;
  kernels::Steering<double> steering_;
};

}  // namespace lsys
