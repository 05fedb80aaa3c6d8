// The turtle on the graph, in numbers of any precision. It takes angles and parameters to be
// exactly the doubles that they are.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "geometry/long_number.hpp"
#include "graph/word_graph.hpp"
#include "kernels/turtle/space.hpp"

namespace lsys {

/// It must live within one LongPrecision. Its grammar must have balanced successors, and commands
/// that are affine or only steer.
class LongTurtle {
 public:
  using Point = kernels::Triple<LongNumber>;

  /// It keeps the net moves of nodes in `memory` bytes, or throws OverBudget. It calls `poll` now
  /// and then. The graph must outlive it.
  LongTurtle(const WordGraph& graph, std::size_t memory, std::function<void()> poll);

  /// A node whose stem has `$` or tropism has no net move, and is walked command by command. This
  /// gives up, and returns false, once those have been too many.
  bool go_through(NodeId node);

  /// In world units.
  Point position() const { return state_.axes.position * graph_.grammar().system.step; }
  /// How long a step is here.
  LongNumber step() const { return state_.axes.heading.length() * graph_.grammar().system.step; }

 private:
  using Space = kernels::SpaceOf<LongNumber>;

  bool steers(NodeId leaf) const;
  void obey(Space::Transform& state, NodeId leaf);
  void steer(NodeId leaf);
  /// Works it out from the bottom when first asked.
  const Space::Transform& net_move(NodeId node);

  const WordGraph& graph_;
  std::size_t most_moves_;
  std::function<void()> poll_;
  std::vector<bool> stem_steers_;  // By node.
  std::map<NodeId, Space::Transform> net_moves_;
  std::map<double, Space::Turn> turns_;  // By degrees.
  Space::Transform state_;
  std::size_t opened_ = 0;
};

}  // namespace lsys
