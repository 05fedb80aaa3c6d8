#include "graph/farthest.hpp"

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

/// Where a figure has a flat side, the same node faces the same way all along it.
class Repeats {
 public:
  bool has_seen_as_far(const Candidate& one, double tolerance) {
    std::uint64_t key = std::uint64_t{one.node} << 32 | std::bit_cast<std::uint32_t>(one.width);
    for (const double part : {one.direction.x, one.direction.y, one.direction.z})
      key = kernels::split_mix(key, static_cast<std::uint64_t>(std::llround(part * 0x1p36)));
    const auto [entry, is_new] = offsets_.try_emplace(key, one.offset);
    if (!is_new && one.offset <= entry->second + tolerance) return true;
    entry->second = one.offset;
    return false;
  }

 private:
  std::unordered_map<std::uint64_t, double> offsets_;
};

}  // namespace

Farthest farthest(const SolidGraph& graph, const FarthestQuery& query) {
  const double length = query.direction.length();
  const auto candidate = [&](const Candidate& parent, const SolidPart& part) {
    const SolidNode& node = graph[part.node];
    const Vector3& outer = parent.direction;
    const Vector3 along{outer.dot(part.axes.heading), outer.dot(part.axes.left),
                        outer.dot(part.axes.up)};
    double reach = along.dot(node.center) +
                   Vector3{std::abs(along.x), std::abs(along.y), std::abs(along.z)}.dot(node.half);
    if (part.node == SolidGraph::kTriangle) reach = std::max({0.0, along.x, along.y});
    if (!SolidGraph::is_shape(part.node)) reach = std::min(reach, node.radius * length);
    const float width = query.with_widths ? kernels::width_after(parent.width, part.width) : -1;
    if (query.with_widths) reach += node.widths.entered_with(width).set / 2.0 * length;
    const double offset = parent.offset + outer.dot(part.axes.position);
    return Candidate{std::min(offset + reach, parent.bound), offset, along, part.node, width};
  };

  std::priority_queue<Candidate> open;
  Repeats repeats;
  Candidate best{HUGE_VAL, 0, query.direction, graph.root(), -1};
  for (std::size_t opened = 0; opened < query.most_opened; ++opened) {
    if (opened < kLongSearch || !repeats.has_seen_as_far(best, query.tolerance * length)) {
      for (const SolidPart& part : graph.parts(best.node)) {
        if (query.with_polygons || graph[part.node].has_tubes) open.push(candidate(best, part));
      }
    }
    if (open.empty()) return {-HUGE_VAL, true};
    best = open.top();
    open.pop();
    if (SolidGraph::is_shape(best.node) || graph[best.node].half_length() <= query.tolerance)
      return {best.bound, true};
  }
  return {best.bound, false};
}

}  // namespace lsys
