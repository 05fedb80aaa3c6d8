#include "scene/solid/probe_tracer.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "kernels/draw/solid/splat.hpp"

namespace lsys {
namespace {

using FloatVector = kernels::Triple<float>;

// A line opens this many nodes, the largest first. The rest are left to their stand-ins. One that
// runs beside a tile meets few nodes of each level, so it gets down to single primitives.
constexpr std::size_t kMostOpened = 20;

}  // namespace

void ProbeTracer::for_each_child(const Instance& parent, const auto& visit) const {
  const float scale = parent.frame.heading.length();
  kernels::for_each_child<float, false>(parent, tables_.float_parts.data(),
                                        tables_.nodes[parent.node].parts, {}, [&](Instance child) {
                                          if (child.node != kernels::kLimb) child.breadth *= scale;
                                          visit(child);
                                        });
}

ProbeTracer::ProbeTracer(const SceneTables& tables, std::uint32_t node)
    : tables_(tables),
      radii_(tables.radii * (1 / tables.facts[node].steps)),
      children_(children_of({.frame = {}, .width = tables.facts[node].width, .node = node})) {}

std::vector<ProbeTracer::Instance> ProbeTracer::children_of(const Instance& parent) const {
  std::vector<Instance> children;
  for_each_child(parent, [&](const Instance& child) { children.push_back(child); });
  return children;
}

// The outline of a box is a hexagon, and the line may lie beyond any pair of its sides.
bool ProbeTracer::may_meet(const Instance& instance) const {
  const NodeFacts& facts = tables_.facts[instance.node];
  const FloatVector at = instance.frame.point(facts.center);
  const FloatVector a = instance.frame.heading * facts.half.x;
  const FloatVector b = instance.frame.left * facts.half.y;
  const FloatVector c = instance.frame.up * facts.half.z;
  const auto across = [](const FloatVector& u, const FloatVector& v) {
    return std::abs(u.cross(v).z);
  };
  const float ab = across(a, b), bc = across(b, c), ca = across(c, a);
  return (across(at, a) <= ab + ca) & (across(at, b) <= ab + bc) & (across(at, c) <= bc + ca) &
         (ab + bc + ca > 0);
}

std::optional<ProbeTracer::Meeting> ProbeTracer::meet_stand_in(const Instance& instance,
                                                               Chance& chance) const {
  using kernels::StandIn;
  const StandIn& stand_in = tables_.stand_ins[instance.node];
  const bool is_packed = tables_.nodes[instance.node].packing == kernels::Packing::packed;
  const auto splat = kernels::Splat::of(stand_in, instance.frame, instance.frame.heading.length(),
                                        1, is_packed, 0);
  if (!splat.covers(0, 0) || chance.share() >= splat.opacity) return std::nullopt;
  const auto look = static_cast<std::size_t>(chance.share() * StandIn::kLooks);
  return Meeting{splat.depth_at(2 * chance.share() - 1),
                 instance.lineage.then(stand_in.lineage(look))};
}

int ProbeTracer::trace(Probe& probe, std::size_t known, Chance& chance) {
  std::uint32_t met = 0;
  // In a flat figure the later layer is in front.
  float front = known >= children_.size() ? -HUGE_VALF
                : tables_.is_flat         ? children_[known].layers.first
                                          : 0;
  float rise = 0;
  const auto note = [&](const std::optional<Meeting>& meeting, const Instance& instance,
                        std::size_t child) {
    if (!meeting) return;
    met |= 1U << child;
    const float nearness = tables_.is_flat ? instance.layers.first : meeting->z;
    if (nearness <= front) return;
    front = nearness;
    rise = meeting->z;
    probe.lineage = meeting->lineage;
  };
  const auto add = [&](const Instance& instance, std::size_t child) {
    if (!instance.is_node()) {
      const Shape::Placed placed = place(instance);
      const std::optional<float> z = placed.shape.meet(placed);
      if (!z) return;
      Meeting meeting{*z, instance.lineage};
      meeting.lineage.texel = placed.shape.texel_at(placed, {0, 0, *z}, chance);
      note(meeting, instance, child);
    } else if (may_meet(instance)) {
      queue_.push_back({instance, child});
    }
  };

  queue_.clear();
  const kernels::Axes<float> to_line = frame_along(probe);
  for (std::size_t child = 0; child < children_.size(); ++child) {
    if (child == known) continue;
    Instance seen = children_[child];
    seen.frame = to_line.then(seen.frame);
    add(seen, child);
  }
  for (std::size_t next = 0, opened = 0; next < queue_.size(); ++next) {
    const Visit visit = queue_[next];
    const Instance& instance = visit.instance;
    const float nearest = tables_.is_flat
                              ? instance.layers.first + instance.layers.share
                              : instance.frame.position.z + instance.frame.heading.length();
    if ((met >> visit.child & 1) != 0 && nearest <= front) continue;
    if (opened++ < kMostOpened) {
      for_each_child(instance, [&](const Instance& inner) { add(inner, visit.child); });
    } else {
      note(meet_stand_in(instance, chance), instance, visit.child);
    }
  }
  probe.point = probe.point + probe.toward_eye * rise;
  return std::popcount(met);
}

}  // namespace lsys
