// A plant that grows on a lattice, such as `A -> F[+A]A`, draws each line countless times, and
// still leaves gaps. Stand-ins would fill those, since they cover points independently. But a bud
// holds all that it held a generation earlier, so only the first to reach each pose has to be
// opened.
#pragma once

#include <vector>

#include "scene/solid/scene_tables.hpp"

namespace lsys {

/// For each node of the graph, the first of its family. A node holds all the shapes of the earlier
/// ones of its family, in the same frame.
std::vector<NodeId> find_families(const SolidGraph& graph);

/// The poses that a walk has opened, a level at a time. It forgets the oldest, which the ring of
/// later ones shields.
class Retracing {
 public:
  /// Whether, near the top of the figure, buds often come to where others were before.
  static bool is_common(const SceneTables& tables);

  /// It takes at most `memory` bytes. The tables must outlive it.
  Retracing(const SceneTables& tables, std::size_t memory);

  /// Notes an instance of a node, and returns false if an earlier one holds all of it.
  bool is_new(const kernels::Instance3<double>& instance);

 private:
  struct Slot {
    std::uint64_t key = 0;
    NodeId node = 0;
  };

  static Slot& slot_for(std::uint64_t key, std::vector<Slot>& slots);

  const SceneTables& tables_;
  std::vector<Slot> newer_;
  std::vector<Slot> older_{1};
  std::size_t used_ = 0;
  std::size_t latecomers_ = 0;  // Those that came to a pose generations after another.
};

}  // namespace lsys
