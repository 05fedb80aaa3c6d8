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

/// The map to a frame whose origin is `point`, and whose z axis is that unit vector.
kernels::Axes<float> frame_along(const FloatVector& point, const FloatVector& z) {
  FloatVector x = std::abs(z.x) < 0.7F ? FloatVector{0, -z.z, z.y} : FloatVector{z.z, 0, -z.x};
  x = x * (1 / x.length());
  const FloatVector y = z.cross(x);
  return {{x.x, y.x, z.x},
          {x.y, y.y, z.y},
          {x.z, y.z, z.z},
          {-x.dot(point), -y.dot(point), -z.dot(point)}};
}

float cross_in_plane(const FloatVector& a, const FloatVector& b) { return a.x * b.y - a.y * b.x; }

}  // namespace

FloatVector Chance::point() {
  for (;;) {
    const FloatVector point{2 * share() - 1, 2 * share() - 1, 2 * share() - 1};
    if (const float square = point.dot(point); square < 1 && square > 1e-4F) return point;
  }
}

void ProbeTracer::for_each_child(const Instance& parent, const auto& visit) const {
  const float scale = parent.frame.heading.length();
  kernels::for_each_child<float, false>(parent, tables_.float_parts.data(),
                                        tables_.nodes[parent.node].parts, {}, [&](Instance child) {
                                          child.breadth *= scale;
                                          visit(child);
                                        });
}

ProbeTracer::ProbeTracer(const SceneTables& tables, std::uint32_t node)
    : tables_(tables), per_step_(1 / tables.facts[node].steps) {
  for_each_child({.frame = {}, .width = tables.facts[node].width, .node = node},
                 [&](const Instance& child) { children_.push_back(child); });
}

std::optional<ProbeTracer::Tube> ProbeTracer::as_tube(const Instance& primitive) const {
  const auto& [a, b, c, at] = primitive.frame;
  const bool is_tube = primitive.node == kernels::kTube;
  const auto radius =
      static_cast<float>(tables_.radii.of(is_tube ? primitive.width : 0) * per_step_);
  if (is_tube) return Tube{at, at + a, radius};
  if (primitive.breadth >= 2 * radius) return std::nullopt;
  const auto [from, to] = kernels::spine_of(at, at + a, at + b);
  return Tube{from, to, radius};
}

Probe ProbeTracer::probe_of(const Instance& primitive, Chance& chance) const {
  constexpr int kMostTries = 64;
  constexpr float kPi = 3.14159265F;
  const std::optional<Tube> tube = as_tube(primitive);
  const auto& [a, b, c, at] = primitive.frame;
  const FloatVector axis = tube ? tube->to - tube->from : a.cross(b);
  const auto area_from = [&](const FloatVector& direction) {
    return tube ? kPi * tube->radius + 2 * axis.cross(direction).length()
                : std::abs(axis.dot(direction));
  };
  const float most = tube ? kPi * tube->radius + 2 * axis.length() : axis.length();
  FloatVector toward_eye{0, 0, 1};
  for (int tries = 0; !tables_.is_flat && tries < kMostTries; ++tries) {
    toward_eye = chance.point();
    toward_eye = toward_eye * (1 / toward_eye.length());
    if (chance.share() * most <= area_from(toward_eye)) break;
  }
  if (!tube) {
    const float u = chance.share(), v = chance.share();
    return {at + (u + v < 1 ? a * u + b * v : a * (1 - u) + b * (1 - v)), toward_eye,
            primitive.lineage};
  }
  // A point is drawn evenly from a disc, which gives one evenly over the front of a ball as seen
  // along the line. The tube's shaft is what that disc's rim sweeps out.
  FloatVector offset{1, 1, 1};
  FloatVector base = tube->from;
  const FloatVector sideways = axis.cross(toward_eye);
  if (chance.share() * area_from(toward_eye) < kPi * tube->radius) {
    const kernels::Axes<float> back = frame_along({0, 0, 0}, toward_eye);
    while (offset.x * offset.x + offset.y * offset.y >= 1)
      offset = {2 * chance.share() - 1, 2 * chance.share() - 1, 0};
    offset = {offset.dot(back.heading), offset.dot(back.left), offset.dot(back.up)};
    if (offset.dot(axis) > 0) base = tube->to;
  } else {
    offset = sideways * ((2 * chance.share() - 1) / std::max(sideways.length(), 1e-30F));
    base = base + axis * chance.share();
  }
  const float rise = std::sqrt(std::max(1 - offset.dot(offset), 0.0F));
  return {base + (offset + toward_eye * rise) * tube->radius, toward_eye, primitive.lineage};
}

// The outline of a box is a hexagon, and the line may lie beyond any pair of its sides.
bool ProbeTracer::may_meet(const Instance& instance) const {
  const NodeFacts& facts = tables_.facts[instance.node];
  const FloatVector at = instance.frame.point(facts.center);
  const FloatVector a = instance.frame.heading * facts.half.x;
  const FloatVector b = instance.frame.left * facts.half.y;
  const FloatVector c = instance.frame.up * facts.half.z;
  const auto across = [](const FloatVector& u, const FloatVector& v) {
    return std::abs(cross_in_plane(u, v));
  };
  const float ab = across(a, b), bc = across(b, c), ca = across(c, a);
  return (across(at, a) <= ab + ca) & (across(at, b) <= ab + bc) & (across(at, c) <= bc + ca) &
         (ab + bc + ca > 0);
}

std::optional<ProbeTracer::Meeting> ProbeTracer::meet_primitive(const Instance& primitive) const {
  if (const std::optional<Tube> tube = as_tube(primitive)) {
    const auto& [from, to, radius] = *tube;
    if (std::min(from.x, to.x) > radius || std::max(from.x, to.x) < -radius ||
        std::min(from.y, to.y) > radius || std::max(from.y, to.y) < -radius)
      return std::nullopt;
    const kernels::TubeShape<float> shape(to - from, radius, radius, 1, 0);
    if (!shape.covers(-from.x, -from.y)) return std::nullopt;
    return Meeting{from.z + shape.at(-from.x, -from.y, 0).z, primitive.lineage};
  }
  const auto& [a, b, c, at] = primitive.frame;
  const float u = cross_in_plane(b, at) / cross_in_plane(a, b);
  const float v = cross_in_plane(at, a) / cross_in_plane(a, b);
  if (!(u > 0 && v > 0 && u + v < 1)) return std::nullopt;
  return Meeting{at.z + u * a.z + v * b.z, primitive.lineage};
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
    if (instance.node < kernels::kNothing) return note(meet_primitive(instance), instance, child);
    if (may_meet(instance)) queue_.push_back({instance, child});
  };

  queue_.clear();
  const kernels::Axes<float> to_line = frame_along(probe.point, probe.toward_eye);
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
