// How far a solid figure reaches in a direction, by opening only the nodes that could be farthest.
#pragma once

#include "scene/solid/solid_graph.hpp"

namespace lsys {

struct FarthestQuery {
  kernels::Vector3 direction;
  bool with_polygons = true;
  bool with_widths = false;  ///< Those that are set in steps.
  double tolerance = 0;      ///< A node this small is as good as a point.
  std::size_t most_opened = 1 << 17;
  /// Whether a search that is cut short should give a point near the farthest, rather than a bound.
  bool may_fall_short = false;
};

struct Farthest {
  double bound;   ///< No point has a greater dot product with the direction.
  bool is_tight;  ///< Whether some point comes within the tolerance of it.
};

/// Searches from the graph's root, whose own box is not needed. It ignores `$` and tropism.
Farthest farthest_unsteered(const SolidGraph& graph, const FarthestQuery& query);

/// As above, but it obeys `$` and tropism. No box holds a node that they bend, so for such a figure
/// this is a beam search, whose answer is a point that is nearly the farthest.
Farthest farthest(const SolidGraph& graph, const FarthestQuery& query);

}  // namespace lsys
