// How far a solid figure reaches in a direction, by opening only the nodes that could be farthest.
#pragma once

#include "graph/solid_graph.hpp"

namespace lsys {

struct FarthestQuery {
  kernels::Vector3 direction;
  bool with_polygons = true;
  bool with_widths = false;  ///< Those that are set in steps.
  double tolerance = 0;      ///< A node this small is as good as a point.
  std::size_t most_opened = 1 << 17;
};

struct Farthest {
  double bound;   ///< No point has a greater dot product with the direction.
  bool is_tight;  ///< Whether some point comes within the tolerance of it.
};

/// For the graph's root, whose own box is not needed.
Farthest farthest(const SolidGraph& graph, const FarthestQuery& query);

}  // namespace lsys
