#include "scene/exact/occurrences.hpp"

#include <algorithm>
#include <map>

namespace lsys {

Occurrences::Occurrences(ExactFigure& figure) : figure_(figure) {
  figure.turtle().rest();
  records_.push_back(
      {kRoot, 0, figure.graph().root(), std::make_unique<LongPose>(figure.turtle().start())});
}

Occurrences::Id Occurrences::add(Id parent, std::size_t position) {
  records_.push_back({parent, static_cast<std::uint32_t>(position),
                      figure_.graph().children(node(parent))[position]});
  return static_cast<Id>(records_.size() - 1);
}

Address Occurrences::address(Id id) const {
  Address steps;
  for (; id != kRoot; id = records_[id].parent) {
    const std::size_t children = figure_.graph().children(node(records_[id].parent)).size();
    steps.push_back({records_[id].position, static_cast<std::uint32_t>(children)});
  }
  std::ranges::reverse(steps);
  return steps;
}

bool Occurrences::is_earlier_in_word(Id left, Id right) const {
  while (records_[left].parent != records_[right].parent) {
    Id& deeper = records_[left].parent > records_[right].parent ? left : right;
    deeper = records_[deeper].parent;
  }
  // A polygon is added after the child that closes it, at the same position.
  return std::pair(records_[left].position, left) < std::pair(records_[right].position, right);
}

void Occurrences::resolve(std::span<const Id> ids) {
  std::map<Id, std::vector<Id>> wanted_children;
  for (Id id : ids) {
    for (bool is_new = true; is_new && !records_[id].pose; id = records_[id].parent) {
      std::vector<Id>& siblings = wanted_children[records_[id].parent];
      is_new = siblings.empty();
      siblings.push_back(id);
    }
  }
  std::vector<Id> kept(ids.begin(), ids.end());
  std::ranges::sort(kept);
  std::vector<Id> passed;  // Sorted. They were resolved only on the way to others.
  for (const auto& [parent, children] : wanted_children) {
    figure_.poll();
    const auto position_of = [&](Id child) { return records_[child].position; };
    const std::vector<LongPose> poses = figure_.turtle().poses_of_children(
        node(parent), pose(parent), position_of(std::ranges::max(children, {}, position_of)));
    for (const Id child : children) {
      records_[child].pose = std::make_unique<LongPose>(poses[position_of(child)]);
      if (!std::ranges::binary_search(kept, child)) passed.push_back(child);
    }
  }
  for (const Id id : passed) forget(id);
}

std::pair<NodeId, LongAxes> follow_to_segment(ExactFigure& figure, mpz_class number) {
  const LongPrecision precision(figure.walking_bits());
  const WordGraph& graph = figure.graph();
  LongTurtle& turtle = figure.turtle();
  turtle.rest();
  NodeId node = graph.root();
  LongPose pose = turtle.start();
  while (!graph.is_leaf(node)) {
    figure.poll();
    const std::span<const NodeId> children = graph.children(node);
    std::size_t holder = SIZE_MAX;
    figure.traits().walk(node, 0, [&](std::size_t position, int /*state*/, auto /*depth*/) {
      if (holder != SIZE_MAX) return;
      const mpz_class& segments = figure.segments(children[position]);
      if (number < segments) {
        holder = position;
      } else {
        number -= segments;
      }
    });
    pose = turtle.poses_of_children(node, pose, holder).back();
    node = children[holder];
  }
  return {node, turtle.axes(pose)};
}

std::vector<std::optional<LongPoint>> follow_addresses(ExactFigure& figure,
                                                       std::span<const Address> addresses) {
  const LongPrecision precision(figure.walking_bits());
  const WordGraph& graph = figure.graph();
  Occurrences occurrences(figure);
  std::map<std::pair<Occurrences::Id, std::uint32_t>, Occurrences::Id> known;
  const auto follow = [&](const Address& address) -> std::optional<Occurrences::Id> {
    Occurrences::Id id = Occurrences::kRoot;
    for (const auto [position, children] : address) {
      const NodeId node = occurrences.node(id);
      if (graph.is_leaf(node) || graph.children(node).size() != children) return std::nullopt;
      const auto [child, is_new] = known.try_emplace({id, position});
      if (is_new) child->second = occurrences.add(id, position);
      id = child->second;
    }
    return occurrences.node(id) > kClose ? std::optional(id) : std::nullopt;
  };
  std::vector<std::optional<Occurrences::Id>> ends;
  std::vector<Occurrences::Id> found;
  for (const Address& address : addresses) {
    if (const auto end = ends.emplace_back(follow(address))) found.push_back(*end);
  }
  occurrences.resolve(found);
  std::vector<std::optional<LongPoint>> points;
  points.reserve(ends.size());
  for (const auto& end : ends)
    points.push_back(end ? std::optional(occurrences.pose(*end).frame.position) : std::nullopt);
  return points;
}

}  // namespace lsys
