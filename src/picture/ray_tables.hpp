// A solid graph in the form that the rays read: see kernels/draw/ray_scene.hpp.
#pragma once

#include <vector>

#include "graph/solid_graph.hpp"

namespace lsys {

struct RayTables {
  explicit RayTables(const SolidGraph& graph);

  /// From the frame that the rays give a node to its own.
  static kernels::Axes<double> box_of(const SolidGraph& graph, NodeId id);

  std::vector<kernels::PartBatch> batches;
  std::vector<kernels::Piece> parts;  ///< By node: its first batch, and how many parts it has.
};

}  // namespace lsys
