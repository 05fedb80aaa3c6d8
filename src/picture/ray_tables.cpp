#include "picture/ray_tables.hpp"

#include <algorithm>
#include <array>

namespace lsys {
namespace {

using kernels::Vector3;

// How much of its box's width a node is taken to fill, once it is drawn as one tube. A leaf
// fills less, since it is mostly seen aslant.
constexpr double kFullness = 0.6;

/// The coordinates of a vector along the sides of a box, which are those of the frame in some
/// order.
kernels::Triple<float> within_box(const kernels::Axes<double>& box, const Vector3& vector) {
  const auto along = [&](const Vector3& side) {
    const double length = side.x + side.y + side.z;
    return length > 0 ? static_cast<float>(vector.dot(side * (1 / length)) / length) : 0;
  };
  return {along(box.heading), along(box.left), along(box.up)};
}

kernels::RayPart ray_part(const SolidPart& part, const SolidNode& node,
                          const kernels::Axes<double>& box, kernels::Piece parts) {
  kernels::RayPart made{
      part.lineage, part.lineage.then(node.typical), parts, part.width, 0, kernels::PartKind::node};
  if (part.node == SolidGraph::kTube) {
    made.kind = kernels::PartKind::tube;
  } else if (part.node == SolidGraph::kTriangle) {
    made.kind = kernels::PartKind::triangle;
  } else if (node.half_length() > 0) {
    const Vector3 across = box.left + box.up;
    made.girth = static_cast<float>((node.has_tubes ? kFullness : kFullness / 2) *
                                    std::max({across.x, across.y, across.z}) / node.half_length());
  }
  return made;
}

}  // namespace

kernels::Axes<double> RayTables::box_of(const SolidGraph& graph, NodeId id) {
  const SolidNode& node = graph[id];
  // A flat node still has parts that are turned within its plane, and rounding may lift them off
  // it.
  const double least = SolidGraph::is_shape(id) ? 0 : 1e-4 * node.half_length();
  std::array<Vector3, 3> sides{{{std::max(node.half.x, least), 0, 0},
                                {0, std::max(node.half.y, least), 0},
                                {0, 0, std::max(node.half.z, least)}}};
  const auto longest = std::ranges::max_element(
      sides, {}, [](const Vector3& side) { return side.x + side.y + side.z; });
  std::rotate(sides.begin(), longest, sides.end());
  return {sides[0], sides[1], sides[2], node.center};
}

RayTables::RayTables(const SolidGraph& graph) {
  for (NodeId id = 0; id <= graph.root(); ++id) {
    const std::span<const SolidPart> own = graph.parts(id);
    parts.push_back(
        {static_cast<std::uint32_t>(batches.size()), static_cast<std::uint32_t>(own.size())});
    const kernels::Axes<double> box = box_of(graph, id);
    for (std::size_t i = 0; i < own.size(); ++i) {
      const std::size_t lane = i % kernels::kPartLanes;
      kernels::PartBatch& batch = lane == 0 ? batches.emplace_back() : batches.back();
      const SolidNode& node = graph[own[i].node];
      const kernels::Axes<double> inner = box_of(graph, own[i].node);
      const kernels::Axes<double> placed = own[i].axes.then(inner);
      const std::array vectors{placed.heading, placed.left, placed.up,
                               placed.position - box.position};
      for (std::size_t vector = 0; vector < vectors.size(); ++vector) {
        const auto [x, y, z] = within_box(box, vectors[vector]);
        batch.frames[vector][0][lane] = x;
        batch.frames[vector][1][lane] = y;
        batch.frames[vector][2][lane] = z;
      }
      const TubeWidths widths = node.widths.entered_with(own[i].width);
      batch.half_steps[lane] = widths.set;
      batch.parent_radii[lane] = widths.inherited;
      batch.least_radii[lane] = node.has_tubes ? 1 : 0;
      batch.parts[lane] = ray_part(own[i], node, inner, parts[own[i].node]);
    }
  }
}

}  // namespace lsys
