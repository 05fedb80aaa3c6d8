#include "scene/exact/long_turtle.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/base/memory.hpp"
#include "kernels/turtle/steering.hpp"

namespace lsys {
namespace {

constexpr std::size_t kMostSteeredNodes = 100'000;  // They take about a second.
constexpr std::size_t kMostTurnsKept = 1 << 14;
constexpr std::size_t kCommonTurns = 6;

/// Whether the axes only scale and mirror, so that a turn before them can as well come after.
bool keeps_the_plane(const LongAxes& axes) {
  const auto& [heading, left, up, position] = axes;
  return heading.y == 0 && heading.z == 0 && left.x == 0 && left.z == 0 && up.x == 0 && up.y == 0;
}

bool is_zero(const LongPoint& point) { return point.x == 0 && point.y == 0 && point.z == 0; }

std::size_t bytes_of(const LongPose& pose) {
  const LongAxes& frame = pose.frame;
  std::size_t bytes = sizeof pose;
  for (const LongPoint* point : {&frame.heading, &frame.left, &frame.up, &frame.position})
    bytes += point->x.bytes() + point->y.bytes() + point->z.bytes();
  return bytes;
}

}  // namespace

LongestWay::LongestWay(const GraphTraits& traits) {
  struct Way {  // Of base-2 logarithms.
    double length = -HUGE_VAL;
    double turns = -HUGE_VAL;
    double scale = 0;

    Way then(const Way& next) const {
      return {log2_of_sum(length, scale + next.length), log2_of_sum(turns, next.turns),
              scale + next.scale};
    }
  };
  const WordGraph& graph = traits.graph();
  std::vector<Way> stems(graph.size().nodes);
  for (NodeId leaf = 0; leaf < graph.leaves(); ++leaf) {
    const Command command = graph.command(leaf);
    const double size = std::log2(std::max(std::abs(command.amount), 0x1p-1074));
    if (command.action == Action::draw || command.action == Action::move) stems[leaf].length = size;
    if (command.action == Action::scale) stems[leaf].scale = size;
    if (kernels::Space::takes_angle(command.action) || traits[leaf].steers) stems[leaf].turns = 0;
  }
  std::vector<Way> longest = stems;
  for (NodeId id = graph.leaves(); id <= graph.root(); ++id) {
    stems[id] =
        traits.walk(id, Way{}, [&](std::size_t position, Way& way, std::uint32_t /*depth*/) {
          const NodeId child = graph.children(id)[position];
          const Way inward = way.then(longest[child]);
          longest[id] = {std::max(longest[id].length, inward.length),
                         std::max(longest[id].turns, inward.turns)};
          way = way.then(stems[child]);
        });
  }
  log2_length = longest.back().length;
  log2_turns = std::max(longest.back().turns, 0.0);
}

void LongMoves::settle(NodeId node, LongPose& net, double /*scale*/, bool /*is_loop*/) {
  if (node % 256 == 0) poll_();
  if (bytes_of(net) > room_) throw kernels::OverBudget("the long numbers of its moves");
  room_ -= bytes_of(net);
}

LongPose LongTurtle::start() const {
  const System& system = word().grammar().system;
  return {.degrees = system.heading, .width = first_width(system), .colour = first_colour(system)};
}

const LongMoves::Space::Turn& LongMoves::turn_by(const LongNumber& degrees) const {
  if (turns_.size() > kMostTurnsKept) turns_.clear();
  if (const auto known = turns_.find(degrees); known != turns_.end()) return known->second;
  // Most headings are one common turn from a known one, and four products are far quicker than a
  // sine. Quarter turns are left out of that, since they must be exact.
  const bool is_oblique = remainder(degrees, 90) != 0;
  for (const auto& [step, by] :
       std::span(common_turns_).first(is_oblique ? common_turns_.size() : 0)) {
    const auto before = turns_.find(remainder(degrees - step, 360));
    if (before == turns_.end()) continue;
    const auto& [cos, sin] = before->second;
    return turns_[degrees] = {cos * by.cos - sin * by.sin, sin * by.cos + cos * by.sin};
  }
  const LongPoint turn = cos_and_sin(degrees);
  if (is_oblique && common_turns_.size() < kCommonTurns)
    common_turns_.push_back({degrees, {turn.x, turn.y}});
  return turns_[degrees] = {turn.x, turn.y};
}

LongAxes LongMoves::axes(const LongPose& pose) const {
  LongAxes turned = pose.frame;
  if (pose.degrees != 0) Space::rotate(turned.heading, turned.left, turn_by(pose.degrees));
  return turned;
}

LongPose LongMoves::move_of(const Command& command) const {
  if (command.action == Action::turn)
    return {.degrees = remainder(LongNumber(command.amount), 360)};
  Space::Transform net;
  Space::obey(
      net, {command, Space::takes_angle(command.action) ? turn_by(command.amount) : Space::Turn{},
            command.amount});
  // The transform's width is a float, which a deep figure's would leave the range of.
  const Wide width = command.action == Action::narrow      ? -std::abs(command.amount)
                     : command.action == Action::set_width ? std::abs(command.amount)
                                                           : -1;
  return {net.axes, 0, width, net.colour};
}

void LongMoves::compose(LongPose& pose, const LongPose& then) const {
  pose.width = width_after(pose.width, then.width);
  pose.colour = pose.colour.then(then.colour);
  if (!keeps_the_plane(then.frame)) {
    pose.frame = axes(pose).then(then.frame);
    pose.degrees = then.degrees;
    return;
  }
  auto& [heading, left, up, position] = pose.frame;
  if (LongPoint move = then.frame.position; !is_zero(move)) {
    if (pose.degrees != 0) {
      const auto& [cos, sin] = turn_by(pose.degrees);
      move = {move.x * cos - move.y * sin, move.x * sin + move.y * cos, move.z};
    }
    position = pose.frame.point(move);
  }
  const LongNumber& along = then.frame.heading.x;
  const LongNumber& across = then.frame.left.y;
  if (along != 1 || across != 1 || then.frame.up.z != 1) {
    pose.frame = {heading * along, left * across, up * then.frame.up.z, position};
    if ((along < 0) != (across < 0)) pose.degrees = 0 - pose.degrees;
  }
  if (then.degrees != 0) pose.degrees = remainder(pose.degrees + then.degrees, 360);
}

void LongTurtle::steer(LongPose& pose, const Command& command) const {
  LongAxes& frame = pose.frame = axes(pose);
  pose.degrees = 0;
  const LongNumber scale = frame.heading.length();
  if (scale == 0) return;
  if (command.action == Action::level)
    return kernels::level(frame, scale, LongPoint{0, 1, 0}, command.share);
  if (command.action == Action::bend)
    return kernels::bend(frame, scale, LongPoint{0, -1, 0}, LongNumber(command.amount));
  const auto [x, y, z, susceptibility] =
      word().grammar().system.tropism.value_or(std::array<double, 4>{});
  kernels::bend(frame, scale, LongPoint{x, y, z},
                LongNumber::degrees_per_radian() * susceptibility * command.share);
}

void LongTurtle::go_through(LongPose& pose, NodeId node) {
  if (!traits()[node].stem_steers) return compose(pose, net_move(node));
  for (std::vector<NodeId> ahead{node}; !ahead.empty();) {  // The next is last.
    const NodeId id = ahead.back();
    ahead.pop_back();
    if (++steered_ > kMostSteeredNodes) throw TooIntricate();
    if (word().is_leaf(id) || !traits()[id].stem_steers) {
      compose(pose, net_move(id));
      if (traits()[id].stem_steers) steer(pose, word().command(id));
    } else {
      poll();
      const std::vector<NodeId> stem = traits().stem(id);
      ahead.insert(ahead.end(), stem.rbegin(), stem.rend());
    }
  }
}

std::vector<LongPose> LongTurtle::poses_of_children(NodeId node, const LongPose& pose,
                                                    std::size_t last) {
  const std::span<const NodeId> children = word().children(node);
  std::vector<LongPose> poses(last + 1);
  const auto step = [&](std::size_t position, LongPose& state, std::uint32_t /*depth*/) {
    poses[position] = state;
    if (position < last && children[position + 1] != kClose) go_through(state, children[position]);
  };
  traits().walk(node, pose, step, last + 1);
  return poses;
}

}  // namespace lsys
