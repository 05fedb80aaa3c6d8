#include "graph/headings.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace lsys {
namespace {

// Enough for any angles in steps of 0.05 degrees.
constexpr std::uint64_t kLongestPeriod = 7200;

long double turns_of(double degrees) { return std::remainder(degrees, 360.0) / 360.0L; }

kernels::Vector2 turned(kernels::Vector2 vector, kernels::Vector2 by) {
  return {vector.x * by.x - vector.y * by.y, vector.y * by.x + vector.x * by.y};
}

}  // namespace

Headings::Headings(const Grammar& grammar, const WordGraph* graph)
    : forward_(kernels::unit_vector(grammar.system.heading)) {
  std::set<double> turns;
  const auto add = [&](const Command& command) {
    if (command.action == Action::turn && !command.takes_parameter)
      turns.insert(static_cast<double>(turns_of(command.amount)));
  };
  for (const Letter& letter : grammar.letters) add(letter.command);
  for (NodeId leaf = 0; graph != nullptr && leaf < graph->leaves(); ++leaf)
    add(graph->command(leaf));
  for (std::uint64_t period = 1; period <= kLongestPeriod && period_ == 0; ++period) {
    const auto is_whole = [&](double turn) {
      const double units = turn * static_cast<double>(period);
      return std::abs(units - std::nearbyint(units)) <= 1e-14 * std::abs(units);
    };
    if (std::all_of(turns.begin(), turns.end(), is_whole)) period_ = period;
  }
  const std::uint64_t count = period_ != 0 ? period_ : 1U << kernels::Plane::kCoarseBits;
  rotations_.reserve(count);
  for (std::uint64_t part = 0; part < count; ++part) {
    const auto [cos, sin] =
        kernels::unit_vector(static_cast<double>(part), static_cast<double>(count));
    rotations_.push_back({kernels::Pair<double>{cos, sin}, kernels::Pair<double>{0.0 - sin, cos}});
  }
}

std::uint64_t Headings::units(double degrees) const {
  if (period_ == 0)
    return static_cast<std::uint64_t>(std::llround(turns_of(degrees) * 0x1p63L)) * 2;
  return (std::llround(turns_of(degrees) * period_) + period_) % period_;
}

Pose Headings::pose(const Command& command) const {
  switch (command.action) {
    case Action::draw:
    case Action::move:
      return {forward_.x * command.amount, forward_.y * command.amount};
    case Action::turn:
      return {.heading = units(command.amount)};
    case Action::scale:
      return {.scale = command.amount};
    case Action::mirror:
      return {.is_mirrored = true};
    case Action::add_colour:
    case Action::set_colour:
      return {.colour = kernels::ColourChange::of(command)};
    default:
      return {};
  }
}

kernels::Vector2 Headings::x_axis(const Pose& pose) const {
  const kernels::Pair<double> axis = plane().rotation(pose.heading).x_axis;
  const kernels::Vector2 direction{axis[0], axis[1]};
  // The mirror lies along the first heading.
  return pose.is_mirrored ? turned(direction, turned(forward_, forward_)) : direction;
}

Pose Headings::compose(const Pose& first, const Pose& then) const {
  const kernels::Vector2 move =
      turned({then.x, first.is_mirrored ? -then.y : then.y}, x_axis(first));
  const std::uint64_t turn =
      first.is_mirrored && then.heading != 0 ? period_ - then.heading : then.heading;
  const std::uint64_t heading = first.heading + turn;
  return {first.x + move.x * first.scale,
          first.y + move.y * first.scale,
          heading >= period_ ? heading - period_ : heading,
          first.scale * then.scale,
          first.is_mirrored != then.is_mirrored,
          first.colour.then(then.colour)};
}

}  // namespace lsys
