// The hierarchy of a figure with depth, widths or polygons, with the triangles of those.
#pragma once

#include "grammar/shapes/surface_mesh.hpp"
#include "kernels/turtle/space.hpp"
#include "scene/hierarchy.hpp"

namespace lsys {

struct SpaceTurtle {
  using Pose = kernels::Space::Transform;
  using Point = kernels::Vector3;

  static Pose move_of(const Command& command);
  static void compose(Pose& pose, const Pose& move) { pose = kernels::Space::compose(pose, move); }
  static double length_of(const Pose& move);
  void settle(NodeId node, Pose& net, double scale, bool is_loop) const;

  std::span<const kernels::Axes<double>> exact_moves;  ///< By node. They are used unless empty.
};

struct NodeTriangle {
  kernels::Vector3 a, b, c;
  kernels::ColourChange colour;
  double breadth;        ///< Of its polygon.
  std::size_t position;  ///< Of the child that closes its polygon.
};

struct NodeSurface {
  PlacedSurface surface;
  std::size_t position;
};

class SpaceGraph : public Hierarchy<SpaceTurtle> {
 public:
  /// The grammar's commands must be affine or only steer. Throws TooIntricate for polygons of too
  /// many corners or that are steered, and for a '}' that closes nothing.
  explicit SpaceGraph(const GraphTraits& traits,
                      std::span<const kernels::Axes<double>> exact_moves = {});

  /// Whether a node has segments, triangles or surfaces.
  bool draws(NodeId id) const { return nodes_[id].draws; }
  /// Of the polygons that are whole in the node, but in none of its children.
  std::span<const NodeTriangle> triangles(NodeId id) const {
    return std::span(triangles_).subspan(nodes_[id].triangles.first, nodes_[id].triangles.length);
  }
  /// The same for surfaces.
  std::span<const NodeSurface> surfaces(NodeId id) const {
    return std::span(surfaces_).subspan(nodes_[id].surfaces.first, nodes_[id].surfaces.length);
  }

  /// The pose that a node's children are relative to. The root's has the turtle's first width.
  Pose first_pose(NodeId id) const {
    const System& system = word().grammar().system;
    return id == root() ? Pose{{}, first_width(system), first_colour(system)} : Pose{};
  }
  /// Calls `visit(child, pose, depth)` for each child that draws.
  template <class Visit>
  void for_each_child(NodeId id, const Visit& visit) const {
    for_each_pose(id, first_pose(id), [&](std::size_t i, const Pose& pose, std::uint32_t depth) {
      if (const NodeId child = word().children(id)[i]; draws(child)) visit(child, pose, depth);
    });
  }

  // For an Outliner.
  void go_through(Pose& pose, NodeId node) const { compose(pose, net_move(node)); }
  Point end_of(const Pose& pose, NodeId leaf) const {
    return pose.axes.point(net_move(leaf).axes.position);
  }

 private:
  struct Node {
    bool draws;
    kernels::Piece triangles;
    kernels::Piece surfaces;
  };

  void outline_polygons(NodeId id, std::size_t& work);
  void add_triangles(std::vector<Point> corners, kernels::ColourChange colour,
                     std::size_t position);

  std::vector<Node> nodes_;
  std::vector<NodeTriangle> triangles_;
  std::vector<NodeSurface> surfaces_;
};

}  // namespace lsys
