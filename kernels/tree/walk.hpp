// Walk a tree: in, its roots or some branches; out, their records, and the branches that are put
// off to the next call. A work item follows one stem, so any command will do, and its roundings are
// those of a serial turtle. A branch ends with its last record.
#pragma once

#include <array>

#include "kernels/base/atomics.hpp"
#include "kernels/base/lanes.hpp"
#include "kernels/tree/branch.hpp"

namespace lsys::kernels {

/// A work item walks branches of up to `grain` records itself, `kDeepest` within one another.
template <class Line, std::size_t kDeepest>
struct WalkBranches {
  using Kind = TreeStep::Kind;

  TreeWalk walk;
  SegmentArrays<Line> output;
  std::uint32_t grain;

  LSYS_DEVICE void operator()(std::size_t item) const {
    const bool is_root = walk.branches.empty();
    std::size_t earlier = is_root ? walk.earlier.size() - 1 : 0;
    std::size_t later = 0;
    Steered::Transform state;
    Turtle at{state};
    at.resume(is_root ? Branch{walk.earlier[earlier], static_cast<std::uint32_t>(item),
                               walk.tree.nodes[item].first_step, walk.root_offsets[item],
                               walk.later.empty() ? walk.root_offsets[item + 1] : kAbsent}
                      : walk.branches[item]);
    if (is_root && !walk.places.empty()) at.axes.position = at.axes.position + walk.places[item];
    Waiting waiting;
    TreeNode* node = &walk.tree.nodes[at.node];
    Axes<double>& axes = at.axes;
    for (;;) {
      if (at.record == at.end) {
        if (kDeepest == 0 || waiting.size == 0) return;
        at.resume(waiting.branches[--waiting.size]);
        node = &walk.tree.nodes[at.node];
      }
      const TreeStep& step = walk.steps[at.step++];
      switch (step.kind) {
        case Kind::draw: {
          const Vector3 from = axes.position;
          axes.position = from + axes.heading * amount_of(step, *node);
          emit(at, from, Corner::none);
          break;
        }
        case Kind::move:
          axes.position = axes.position + axes.heading * amount_of(step, *node);
          break;
        case Kind::turn:
          Space::rotate(axes.heading, axes.left, turn_of(step, *node));
          break;
        case Kind::pitch:
          Space::rotate(axes.up, axes.heading, turn_of(step, *node));
          break;
        case Kind::roll:
          Space::rotate(axes.left, axes.up, turn_of(step, *node));
          break;
        case Kind::command:
          obey(at, step, amount_of(step, *node));
          break;
        case Kind::branch:
          branch(at, step, *node, waiting);
          break;
        case Kind::bud:
          if (const std::uint32_t child =
                  walk.tree.slots[node->slots.first + step.slots.first].node;
              child != kAbsent) {
            node = &walk.tree.nodes[child];
            node->caller = at.node;
            node->resume = step.after;
            at.node = child;
            at.step = node->first_step;
          }
          break;
        case Kind::leave:
          at.node = node->caller;
          at.step = node->resume;
          node = &walk.tree.nodes[at.node];
          break;
        case Kind::save:
          if (!walk.later.empty()) at.save(walk.later[later++]);
          ++at.depth;
          break;
        case Kind::restore:
          at.restore(walk.earlier[--earlier]);
          break;
        case Kind::stop:
          return at.save(walk.later[later]);
      }
    }
  }

 private:
  /// A Branch, taken apart so that what most steps change can stay in registers.
  struct Turtle {
    Steered::Transform& state;  ///< Its axes are stale.
    Axes<double> axes{};
    std::uint32_t depth = 0;
    std::int64_t last_segment = 0;
    std::uint32_t node = 0, step = 0, record = 0, end = 0;

    LSYS_DEVICE void restore(const TreePose& pose) {
      state = pose.state;
      axes = pose.state.first.axes;
      depth = pose.depth;
      last_segment = pose.last_segment;
    }
    LSYS_DEVICE void resume(const Branch& branch) {
      restore(branch.pose);
      node = branch.node, step = branch.step, record = branch.record, end = branch.end;
    }
    LSYS_DEVICE void save(TreePose& pose) const {
      pose.state = state;
      pose.state.first.axes = axes;
      pose.depth = depth;
      pose.last_segment = last_segment;
    }
    LSYS_DEVICE void suspend(Branch& branch) const {
      save(branch.pose);
      branch.node = node, branch.step = step, branch.record = record, branch.end = end;
    }
  };

  struct Waiting {
    union {
      std::array<Branch, std::max<std::size_t>(kDeepest, 1)> branches;  // Left as they are.
    };
    std::size_t size = 0;

    LSYS_DEVICE Waiting() {}  // NOLINT(modernize-use-equals-default): the union would delete it.
  };

  LSYS_DEVICE double amount_of(const TreeStep& step, const TreeNode& node) const {
    return step.value == kAbsent ? step.command.amount
                                 : step.command.amount * walk.tree.values[node.values + step.value];
  }

  LSYS_DEVICE Space::Turn turn_of(const TreeStep& step, const TreeNode& node) const {
    if (step.value == kAbsent) return {step.turn.x, step.turn.y};
    const std::uint32_t at = node.values + step.value;
    return {walk.tree.values[at + 1], walk.tree.values[at + 2] * step.command.amount};
  }

  LSYS_DEVICE void emit(Turtle& at, const Vector3& from, Corner corner,
                        std::uint8_t tag = 0) const {
    using Real = RealOf<Line>;
    const std::uint32_t record = at.record++;
    const std::int64_t parent = at.last_segment;
    at.last_segment = walk.first_record + record;
    const std::size_t place = record - walk.window.begin;
    if (place >= output.lines.size()) return;
    const auto start = (from * walk.step_length).template as<Real>();
    const auto end = (at.axes.position * walk.step_length).template as<Real>();
    if constexpr (std::is_same_v<Line, Segment<Real>>) {
      output.lines[place] = {start.x, start.y, end.x, end.y};
    } else {
      output.lines[place] = {start.x, start.y, start.z, end.x, end.y, end.z};
    }
    if (!output.attributes.empty())
      output.attributes[place] = {at.depth, at.state.first.width, at.state.first.colour, corner,
                                  tag};
    if (!walk.parents.empty()) walk.parents[place] = parent;
  }

  LSYS_DEVICE void obey(Turtle& at, const TreeStep& step, double amount) const {
    const Vector3 from = at.axes.position;
    Space::PreparedCommand prepared{step.command, {step.turn.x, step.turn.y}, amount};
    prepared.command.amount = amount;
    if (step.value != kAbsent && Space::takes_angle(step.command.action)) {
      const Vector2 turn = quick_unit_vector(amount);
      prepared.turn = {turn.x, turn.y};
    }
    at.state.first.axes = at.axes;
    walk.turtle.steer(at.state, prepared);
    at.axes = at.state.first.axes;
    for_each_lane<8>(step.corners, [&](std::size_t corner) {
      emit(at, from, static_cast<Corner>(corner), step.command.tag);
    });
  }

  LSYS_DEVICE void branch(Turtle& at, const TreeStep& step, const TreeNode& node,
                          Waiting& waiting) const {
    std::uint32_t records = step.records;
    for (std::uint32_t k = 0; k < step.slots.length; ++k)
      records += walk.tree.slots[node.slots.first + step.slots.first + k].records;
    const std::uint32_t end = at.record + records;
    const bool is_wanted = records > 0 && end > walk.window.begin && at.record < walk.window.end;
    const bool is_put_off = records > grain || at.end == kAbsent || waiting.size == kDeepest;
    if (is_wanted && end == at.end) {
      ++at.depth;  // Nothing follows it.
    } else if (is_wanted && !is_put_off) {
      Branch& rest = waiting.branches[waiting.size++];
      at.suspend(rest);
      rest.step = step.after;
      rest.record = at.end = end;
      ++at.depth;
    } else {
      if (is_wanted) {
        Branch& later = walk.put_off[atomic_add(walk.put_off_count[0], 1U)];
        at.suspend(later);
        later.end = end;
        ++later.pose.depth;
      }
      at.step = step.after;
      at.record = end;
    }
  }
};

template <class Backend, class Line>
void walk_branches(Backend& backend, const TreeWalk& walk, const SegmentArrays<Line>& output) {
  constexpr std::size_t kDeepest = Backend::kIsCpu ? 24 : 0;
  const std::size_t items =
      walk.branches.empty() ? walk.root_offsets.size() - 1 : walk.branches.size();
  backend.for_each(items, 4 * (walk.window.end - walk.window.begin) / items + 1,
                   WalkBranches<Line, kDeepest>{
                       walk, output, static_cast<std::uint32_t>(backend.sizes().segment_tile / 4)});
}

}  // namespace lsys::kernels
