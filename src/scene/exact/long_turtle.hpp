// The turtle on the graph, in numbers of any precision. It takes angles and parameters to be
// exactly the doubles that they are.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "graph/node_traits.hpp"
#include "kernels/turtle/space.hpp"
#include "scene/exact/long_number.hpp"

namespace lsys {

/// Thrown where exact places would take too long to work out.
class TooLongAWay : public std::exception {};

/// The turtle's state, or a change of it. Lengths are in steps.
struct LongPose {
  /// The turtle's axes are these, turned by `degrees` about their up. Sums of angles are exact,
  /// where products of matrices would round, so a flat figure's headings never drift.
  LongAxes frame{};
  LongNumber degrees = 0;
  Wide width = -1;  ///< See kernels::width_after.
  kernels::ColourChange colour{};
};

inline Wide width_after(Wide before, Wide change) {
  return change >= 0 ? change : before * -change;
}

/// How far rounding errors can add up on the turtle's way. Both are base-2 logarithms.
struct LongestWay {
  explicit LongestWay(const GraphTraits& traits);

  double log2_length;  ///< Of the moves from the start to any point, in steps.
  double log2_turns;   ///< Of the commands on the way there that change the turtle's axes.
};

class LongTurtle {
 public:
  /// It works out the net move of each node, and keeps those in `memory` bytes or throws
  /// OverBudget. It calls `poll` now and then. The grammar's commands must be affine or only steer.
  /// The traits must outlive it, and one LongPrecision must hold whenever it is called.
  LongTurtle(const GraphTraits& traits, std::size_t memory, std::function<void()> poll);

  /// The turtle's pose in the world, before the first command.
  LongPose start() const;
  /// The change of pose across a node, for a turtle that ignores `$` and tropism.
  const LongPose& net_move(NodeId node) const { return net_moves_[node]; }
  LongAxes axes(const LongPose& pose);

  /// Moves `pose` across a node. A stem with `$` or tropism has no net move, and is walked command
  /// by command. Throws TooLongAWay once there have been too many such commands since the last
  /// `rest`.
  void go_through(LongPose& pose, NodeId node);
  void rest() { steered_ = 0; }

  /// By position, up to and with `last`: the pose that each child of a node is entered with.
  std::vector<LongPose> poses_of_children(NodeId node, const LongPose& pose, std::size_t last);

 private:
  using Space = kernels::SpaceOf<LongNumber>;

  const Space::Turn& turn_by(const LongNumber& degrees);
  LongPose net_move_of(const Command& command);
  void compose(LongPose& pose, const LongPose& then);
  void steer(LongPose& pose, const Command& command);

  const GraphTraits& traits_;
  const WordGraph& graph_ = traits_.graph();
  std::function<void()> poll_;
  std::vector<LongPose> net_moves_;
  std::map<LongNumber, Space::Turn> turns_;                       // By degrees.
  std::vector<std::pair<LongNumber, Space::Turn>> common_turns_;  // The first few of those.
  std::size_t steered_ = 0;
};

}  // namespace lsys
