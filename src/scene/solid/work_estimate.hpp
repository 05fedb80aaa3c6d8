// What walking a scene graph costs, in nodes opened.
#pragma once

#include <vector>

#include "scene/solid/scene_tables.hpp"

namespace lsys {

struct WorkEstimate {
  double work = 0;  ///< If none of the node is hidden.
  /// How many times over the smallest nodes that are drawn would fill it, or its area if it is
  /// flat.
  double crowding = 1;

  /// Whether it multiplies faster than it spreads. Then no node is hidden or small until the last
  /// generations, and only merging close neighbours helps.
  bool is_crowded() const { return crowding > 40; }
};

/// An estimate for each node. With `is_widened`, it is for an instance that stands for very many,
/// so that none of its nodes is faint and none of its tubes a hairline.
std::vector<WorkEstimate> estimate_work(const SceneTables& tables, const kernels::Detail& detail,
                                        double samples_per_step, bool is_widened = false);

}  // namespace lsys
