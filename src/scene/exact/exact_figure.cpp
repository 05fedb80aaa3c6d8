#include "scene/exact/exact_figure.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/base/memory.hpp"

namespace lsys {
namespace {

// Extra precision, for the roundings at each level of the graph, and for a `$` near the vertical.
constexpr double kSpareBits = 96;

struct Sphere {
  WidePoint center;
  Wide radius;
};

/// Nearly the smallest sphere around some others: its centre takes ever shorter steps toward the
/// farthest of them. `size` is roughly theirs, and scales them into the range of a double.
Sphere sphere_around(std::span<const Sphere> spheres, Wide size) {
  constexpr int kSteps = 6;
  const Wide per_size = size > 0 ? 1 / size : 1;
  std::vector<std::pair<kernels::Vector3, double>> scaled;
  scaled.reserve(spheres.size());
  for (const auto& [center, radius] : spheres)
    scaled.emplace_back(((center - spheres[0].center) * per_size).as<double>(), radius * per_size);
  kernels::Vector3 center{0, 0, 0};
  std::pair best(center, HUGE_VAL);
  for (int step = 0; step < kSteps; ++step) {
    std::pair farthest(center, 0.0);
    for (const auto& [other, radius] : scaled) {
      const double reach = (other - center).length() + radius;
      if (reach > farthest.second) farthest = {other, reach};
    }
    if (farthest.second < best.second) best = {center, farthest.second};
    center = center + (farthest.first - center) * (1.0 / (step + 2));
  }
  return {spheres[0].center + best.first.as<Wide>() * size, best.second * size};
}

Wide sum_of_magnitudes(const WidePoint& point) {
  return std::abs(point.x) + std::abs(point.y) + std::abs(point.z);
}

LongTurtle turtle_with(long bits, const GraphTraits& traits, std::size_t memory,
                       const std::function<void()>& poll) {
  const LongPrecision precision(bits);
  return {traits, {memory, poll}};
}

}  // namespace

RoughPose RoughPose::of(const LongAxes& axes, Wide width) {
  const auto [heading, left, up, position] = axes.as<Wide>();
  const Wide scale = heading.length();
  const auto unit = [factor = scale > 0 ? 1 / scale : 0](const WidePoint& axis) {
    return (axis * factor).as<double>();
  };
  return {{unit(heading), unit(left), unit(up)}, position, scale, width};
}

long ExactFigure::bits_for(const LongestWay& way, bool turns_in_the_plane, double log2_resolution) {
  return std::lround(std::max(way.log2_length - log2_resolution, 0.0) +
                     (turns_in_the_plane ? 0 : way.log2_turns) + kSpareBits);
}

ExactFigure::ExactFigure(const GraphTraits& traits, long bits, const LongestWay& way,
                         std::size_t memory, const std::function<void()>& poll)
    : traits_(traits),
      bits_(bits),
      walking_bits_(bits),
      turtle_(turtle_with(bits, traits, memory / 2, poll)),
      segments_(graph().size().nodes),
      bounds_(graph().size().nodes) {
  const LongPrecision precision(bits);
  std::vector<Wide> stem_reaches;
  rough_moves_.reserve(bounds_.size());
  for (NodeId id = 0; id <= graph().root(); ++id) {
    if (id % 256 == 0) poll();
    const LongPose& net = turtle_.net_move(id);
    rough_moves_.push_back(RoughPose::of(turtle_.axes(net), net.width));
    stem_reaches.push_back(enclose(id, stem_reaches));
    if (graph().is_leaf(id)) {
      const bool counts =
          traits[graph().root()].has_segments ? traits[id].has_segments : traits[id].closes > 0;
      segments_[id] = counts ? 1 : 0;
    } else {
      traits.for_each_child(
          id, [&](NodeId child, std::uint32_t /*depth*/) { segments_[id] += segments_[child]; });
    }
  }
  if (const Wide reach = bounds_.back().reach; reach > 0 && !traits[graph().root()].steers)
    walking_bits_ -=
        std::lround(std::max(way.log2_length - static_cast<double>(std::log2(reach)), 0.0));
}

Wide ExactFigure::enclose(NodeId id, const std::vector<Wide>& stem_reaches) {
  NodeBound& bound = bounds_[id];
  const NodeTraits& traits = traits_[id];
  if (graph().is_leaf(id)) {
    const WidePoint end = rough_moves_[id].position;
    if (traits.marks_corners) bound = {end, 0};
    if (traits.has_segments)
      bound = {.center = end * 0.5L, .radius = end.length() / 2, .share_of_width = 1};
    bound.reach = end.length();
    return end.length();
  }
  // A bend only turns the turtle, so the length of the way from bend to bend bounds it in any pose.
  struct Way {
    RoughPose pose;
    WidePoint last_bend{0, 0, 0};
    Wide to_last_bend = 0;

    Wide length() const { return to_last_bend + (pose.position - last_bend).length(); }
  };
  std::vector<Sphere> spheres;
  const Way end = traits_.walk(id, Way{}, [&](std::size_t position, Way& way, auto /*depth*/) {
    const NodeId child = graph().children(id)[position];
    const RoughPose& pose = way.pose;
    if (const NodeBound& inner = bounds_[child]; inner.radius >= 0) {
      spheres.push_back(
          traits.steers ? Sphere{{0, 0, 0},
                                 way.length() + (inner.center.length() + inner.radius) * pose.scale}
                        : Sphere{pose.point(inner.center), inner.radius * pose.scale});
      const Wide inherited = inner.share_of_width * pose.width;
      bound.set_width = std::max({bound.set_width, inner.set_width, inherited});
      bound.share_of_width = std::max(bound.share_of_width, -inherited);
    }
    const bool bends = traits_[child].stem_steers;
    if (bends) way.to_last_bend = way.length() + stem_reaches[child] * pose.scale;
    bound.reach =
        std::max(bound.reach, sum_of_magnitudes(pose.position) + bounds_[child].reach * pose.scale);
    way.pose.advance(rough_moves_[child]);
    if (bends) way.last_bend = way.pose.position;
  });
  if (!spheres.empty()) {
    Wide size = 0;
    for (const Sphere& one : spheres)
      size = std::max(size, sum_of_magnitudes(one.center - spheres[0].center) + one.radius);
    const auto [center, radius] = sphere_around(spheres, size);
    bound.center = center;
    bound.radius = radius + 1e-14L * (radius + sum_of_magnitudes(center));
  }
  return traits.stem_steers ? end.length() : 0;
}

std::vector<kernels::Axes<double>> rounded_net_moves(const GraphTraits& traits, std::size_t memory,
                                                     const std::function<void()>& poll) {
  // Up to this many turns, as a base-2 logarithm, doubles are right to 2^-35 of the figure. That is
  // what a view without a close-up needs.
  constexpr double kLog2FewTurns = 18;
  const double log2_turns = LongestWay(traits).log2_turns;
  if (log2_turns <= kLog2FewTurns) return {};
  const LongPrecision precision(std::lround(2 * log2_turns + kSpareBits));
  std::vector<kernels::Axes<double>> moves;
  try {
    const LongTurtle turtle(traits, {memory, poll});
    for (NodeId id = 0; id <= traits.graph().root(); ++id)
      moves.push_back(turtle.axes(turtle.net_move(id)).as<double>());
  } catch (const kernels::OverBudget&) {
    return {};
  }
  return moves;
}

}  // namespace lsys
