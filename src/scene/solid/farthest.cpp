#include "scene/solid/farthest.hpp"

#include <algorithm>
#include <queue>
#include <unordered_map>

#include "kernels/base/random.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

// A shorter search is not worth remembering its nodes.
constexpr std::size_t kLongSearch = 256;

struct Candidate {
  double bound;
  double offset;      // Of its origin.
  Vector3 direction;  // In its own frame.
  NodeId node;
  float width;

  /// Among equals the earlier node is taken, which goes on down.
  bool operator<(const Candidate& other) const {
    return bound < other.bound || (bound == other.bound && node > other.node);
  }
};

/// `along` is a direction in the node's frame.
double reach_of_box(const SolidNode& node, const Vector3& along) {
  return along.dot(node.center) +
         Vector3{std::abs(along.x), std::abs(along.y), std::abs(along.z)}.dot(node.half);
}

/// Remembers the nodes that a search has met. Where a figure has a flat side, the same node faces
/// the same way all along it, and need be opened only once.
class Repeats {
 public:
  bool has_seen_as_far(const Candidate& one, double tolerance) {
    std::uint64_t key = std::uint64_t{one.node} << 32 | std::bit_cast<std::uint32_t>(one.width);
    const double length = one.direction.length();  // It holds the node's scale.
    for (const double part : {one.direction.x / length, one.direction.y / length,
                              one.direction.z / length, std::log2(length)})
      key = kernels::split_mix(key, static_cast<std::uint64_t>(std::llround(part * 0x1p36)));
    const auto [entry, is_new] = offsets_.try_emplace(key, one.offset);
    if (!is_new && one.offset <= entry->second + tolerance) return true;
    entry->second = one.offset;
    return false;
  }

 private:
  std::unordered_map<std::uint64_t, double> offsets_;
};

/// The farthest point that it finds by opening only the most promising nodes of each level.
double farthest_by_beam(const SolidGraph& graph, const FarthestQuery& query) {
  constexpr std::size_t kBeamWidth = 256;
  using Instance = kernels::Instance3<double>;
  const Vector3& direction = query.direction;
  double best = -HUGE_VAL;
  std::vector<std::pair<double, Instance>> beam{{0, {.frame = {}, .node = graph.root()}}};
  std::unordered_map<NodeId, std::vector<SolidPart>> parts_of;
  const auto add = [&](const Instance& child) {
    const SolidNode& node = graph[child.node];
    if (!query.with_polygons && !node.has_tubes) return;
    const auto& [heading, left, up, position] = child.frame;
    const Vector3 along{direction.dot(heading), direction.dot(left), direction.dot(up)};
    const double offset =
        direction.dot(position) +
        (query.with_widths ? node.widths.entered_with(child.width).set / 2.0 * direction.length()
                           : 0);
    if (Shape::is_shape(child.node)) {
      best = std::max(best, offset + Shape::of(child.node).reach(along));
    } else if (offset + node.radius * along.length() > best) {
      beam.emplace_back(offset + reach_of_box(node, along), child);
    }
  };
  while (!beam.empty()) {
    const auto kept = beam.begin() + static_cast<std::ptrdiff_t>(std::min(beam.size(), kBeamWidth));
    std::nth_element(beam.begin(), kept - 1, beam.end(),
                     [](const auto& one, const auto& other) { return one.first > other.first; });
    const std::vector parents(beam.begin(), kept);
    beam.clear();
    for (const auto& [promise, parent] : parents) {
      std::vector<SolidPart>& parts = parts_of[parent.node];
      if (parts.empty()) parts = graph.steered_parts(parent.node);
      kernels::for_each_child(parent, parts.data(), {0, static_cast<std::uint32_t>(parts.size())},
                              graph.steering(), add);
    }
  }
  return best;
}

}  // namespace

Farthest farthest(const SolidGraph& graph, const FarthestQuery& query) {
  if (!graph[graph.root()].is_steered) {
    const Farthest found = farthest_unsteered(graph, query);
    if (found.is_tight || !query.may_fall_short) return found;
  }
  return {farthest_by_beam(graph, query), false};
}

Farthest farthest_unsteered(const SolidGraph& graph, const FarthestQuery& query) {
  const double length = query.direction.length();
  const auto candidate = [&](const Candidate& parent, const SolidPart& part) {
    const SolidNode& node = graph[part.node];
    const Vector3& outer = parent.direction;
    const Vector3 along{outer.dot(part.frame.heading), outer.dot(part.frame.left),
                        outer.dot(part.frame.up)};
    double reach = Shape::is_shape(part.node)
                       ? Shape::of(part.node).reach(along)
                       : std::min(reach_of_box(node, along), node.radius * along.length());
    const float width = query.with_widths ? kernels::width_after(parent.width, part.width) : -1;
    if (query.with_widths) reach += node.widths.entered_with(width).set / 2.0 * length;
    const double offset = parent.offset + outer.dot(part.frame.position);
    return Candidate{std::min(offset + reach, parent.bound), offset, along, part.node, width};
  };

  std::priority_queue<Candidate> open;
  Repeats repeats;
  Candidate best{HUGE_VAL, 0, query.direction, graph.root(), -1};
  for (std::size_t opened = 0; opened < query.most_opened; ++opened) {
    if (opened < kLongSearch || !repeats.has_seen_as_far(best, query.tolerance * length)) {
      for (const SolidPart& part : graph.parts(best.node)) {
        if (part.node == kernels::kNothing) continue;
        if (query.with_polygons || graph[part.node].has_tubes) open.push(candidate(best, part));
      }
    }
    if (open.empty()) return {-HUGE_VAL, true};
    best = open.top();
    open.pop();
    if (Shape::is_shape(best.node) ||
        graph[best.node].half_length() * best.direction.length() <= query.tolerance * length)
      return {best.bound, true};
  }
  return {best.bound, false};
}

}  // namespace lsys
