// The turtle on the graph, in numbers of any precision. It takes angles and parameters to be
// exactly the doubles that they are.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "kernels/turtle/space.hpp"
#include "scene/exact/long_number.hpp"
#include "scene/hierarchy.hpp"

namespace lsys {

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

/// The Turtle of a Hierarchy. One LongPrecision must hold whenever it is called.
class LongMoves {
 public:
  using Pose = LongPose;
  using Point = LongPoint;

  /// The net moves must fit in `memory` bytes, or `settle` throws OverBudget.
  LongMoves(std::size_t memory, std::function<void()> poll)
      : poll_(std::move(poll)), room_(memory) {}

  LongPose move_of(const Command& command) const;
  void compose(LongPose& pose, const LongPose& then) const;
  static double length_of(const LongPose& /*move*/) { return 0; }  ///< Its loops need no help.
  void settle(NodeId node, LongPose& net, double scale, bool is_loop);
  LongAxes axes(const LongPose& pose) const;
  void poll() const { poll_(); }

 private:
  using Space = kernels::SpaceOf<LongNumber>;

  const Space::Turn& turn_by(const LongNumber& degrees) const;

  std::function<void()> poll_;
  std::size_t room_;
  mutable std::map<LongNumber, Space::Turn> turns_;                       // By degrees.
  mutable std::vector<std::pair<LongNumber, Space::Turn>> common_turns_;  // The first few of those.
};

/// Unlike other hierarchies, it also follows `$` and tropism. The grammar's commands must be affine
/// or only steer.
class LongTurtle : public Hierarchy<LongMoves> {
 public:
  using Hierarchy::Hierarchy;

  /// The turtle's pose in the world, before the first command.
  LongPose start() const;
  /// Moves `pose` across a node. A stem with `$` or tropism has no net move, and is walked command
  /// by command. Throws TooIntricate once there have been too many such commands since the last
  /// `rest`.
  void go_through(LongPose& pose, NodeId node);
  void rest() { steered_ = 0; }
  LongPoint end_of(const LongPose& pose, NodeId leaf) const {
    return axes(pose).point(net_move(leaf).frame.position);
  }
  /// By position, up to and with `last`: the pose that each child of a node is entered with.
  std::vector<LongPose> poses_of_children(NodeId node, const LongPose& pose, std::size_t last);

 private:
  void steer(LongPose& pose, const Command& command) const;

  std::size_t steered_ = 0;
};

}  // namespace lsys
