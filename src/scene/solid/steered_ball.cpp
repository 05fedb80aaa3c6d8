#include "scene/solid/steered_ball.hpp"

#include <algorithm>
#include <numbers>

#include "scene/camera.hpp"

namespace lsys {
namespace {

struct PlacedBall {
  kernels::Vector3 center;
  double radius;
};

PlacedBall placed(const SteeredBall& ball, const kernels::Axes<double>& frame) {
  return {frame.point({ball.ahead, 0, 0}), ball.radius * safe_length(frame.heading)};
}

PlacedBall around_box(const SolidNode& node, const kernels::Axes<double>& frame) {
  const auto [x, y, z] = node.half;
  double radius = 0;
  for (const kernels::Vector3 corner : {node.half, {x, y, -z}, {x, -y, z}, {-x, y, z}})
    radius = std::max(radius, safe_length(frame.direction(corner)));
  return {frame.point(node.center), radius};
}

/// In radians.
double most_tilt(const SolidPart& part, const kernels::Steering<double>& steering) {
  if (part.steer == kernels::Steer::level) return 0;
  const double pull = part.steer == kernels::Steer::tropism ? steering.tropism.length() : 1;
  return std::min(std::abs(part.amount) * pull * kernels::kRadiansPerDegree, std::numbers::pi / 2);
}

/// The least ball of a frame that holds these, however it is rolled, and tilted by up to `tilt`.
SteeredBall ball_around(std::span<const PlacedBall> balls, const kernels::Axes<double>& frame,
                        double tilt) {
  const double scale = safe_length(frame.heading);
  const kernels::Vector3 heading = frame.heading * (1 / scale);
  const auto reach_from = [&](double ahead) {
    double reach = 0;
    for (const auto& [center, radius] : balls)
      reach = std::max(reach, safe_length(center - frame.position - heading * ahead) + radius);
    return reach + ahead * std::sin(tilt);
  };
  double low = 0;
  double high = reach_from(0);
  for (int round = 0; round < 10; ++round) {  // The reach is convex.
    const double middle = (low + high) / 2;
    (reach_from(middle * 1.001) < reach_from(middle) ? low : high) = middle;
  }
  return {low * std::cos(tilt) / scale, reach_from(low) / scale};
}

}  // namespace

SteeredBall steered_ball(const SolidGraph& graph, std::span<const SolidPart> parts) {
  std::vector<PlacedBall> later;
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
    const SolidNode& node = graph[part->node];
    const std::size_t first_steered = part->node == kernels::kNothing ? 0 : later.size();
    if (part->node != kernels::kNothing)
      later.push_back(node.is_steered ? placed(node.ball, part->frame)
                                      : around_box(node, part->frame));
    if (part->steer == kernels::Steer::none) continue;
    const SteeredBall all = ball_around(std::span(later).subspan(first_steered), part->frame,
                                        most_tilt(*part, graph.steering()));
    later.resize(first_steered);
    later.push_back(placed(all, part->frame));
  }
  return ball_around(later, {}, 0);
}

}  // namespace lsys
