#include "geometry/serial_turtle.hpp"

#include <cmath>

namespace lsys {

using kernels::Space;
using kernels::Vector3;

SerialTurtle::SerialTurtle(const Figure& figure, std::size_t memory)
    : figure_(figure),

      stride_(figure.derivation.stride),
      most_saved_(memory / sizeof(State)),
      state_{figure.origin(), figure.origin().axes} {
  for (const Letter& letter : figure.grammar.letters)
    commands_.push_back(Space::PreparedCommand::of(letter.command));
}

void SerialTurtle::walk(std::span<const Token> tokens, std::span<const double> parameters,
                        std::vector<Segment3<double>>& lines,
                        std::vector<kernels::Attributes>& attributes) {
  const Space space{
      DeviceSpan<const Space::PreparedCommand>::adopt(commands_.data(), commands_.size()), false,
      DeviceSpan<const double>::adopt(parameters.data(), parameters.size()), stride_};
  const auto seen = [&](const Vector3& point) {
    return figure_.camera.point(point) * figure_.grammar.system.step;
  };
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (tokens[i] == kOpen) {
      if (saved_.size() == most_saved_) throw kernels::OverBudget();
      saved_.push_back(state_);
    } else if (tokens[i] == kClose) {
      state_ = saved_.back();
      saved_.pop_back();
    } else if (!state_.first.is_cut) {
      const Space::PreparedCommand prepared = space.command_at(tokens[i], i);
      const Vector3 start = state_.first.axes.position;
      obey(prepared);
      for_each_record(figure_.content, prepared.command, [&](kernels::Corner corner) {
        const Vector3 from = seen(start);
        const Vector3 to = seen(state_.first.axes.position);
        lines.push_back({from.x, from.y, from.z, to.x, to.y, to.z});
        attributes.push_back({static_cast<std::uint32_t>(saved_.size()), state_.first.width,
                              state_.first.colour, corner});
      });
    }
  }
}

std::vector<std::byte> SerialTurtle::save() const {
  std::vector<State> states = saved_;
  states.push_back(state_);
  const auto bytes = std::as_bytes(std::span(states));
  return {bytes.begin(), bytes.end()};
}

void SerialTurtle::restore(std::span<const std::byte> bytes) {
  saved_.resize(bytes.size() / sizeof(State));
  std::ranges::copy(bytes, std::as_writable_bytes(std::span(saved_)).begin());
  state_ = saved_.back();
  saved_.pop_back();
}

void SerialTurtle::obey(Space::PreparedCommand prepared) {
  // A width of no pens would read as one in steps, and a scale of nothing could not be undone.
  constexpr double kLeast = 1e-30;
  if (follows_angle_ && prepared.command.follows_angle) {
    prepared.command.amount *= state_.angle_scale;
    prepared = Space::PreparedCommand::of(prepared.command);
  }
  const double amount = prepared.command.amount;
  auto& [heading, left, up, position] = state_.first.axes;
  kernels::Axes<double>& second = state_.second;
  float& width = state_.first.width;
  switch (prepared.command.action) {
    case Action::level:
      // Straight up or down, L is horizontal already.
      if (const Vector3 level = Vector3{0, 1, 0}.cross(heading);
          level.length() > 1e-12 * std::abs(state_.scale)) {
        left = level * (1 / level.length());
        up = heading.cross(left);
        left = left * std::abs(state_.scale);
      }
      return;
    case Action::turn_unmirrored: {
      const bool is_mirrored = heading.cross(left).dot(up) < 0;
      return Space::rotate(
          heading, left, {prepared.turn.cos, is_mirrored ? -prepared.turn.sin : prepared.turn.sin});
    }
    case Action::draw_second:
    case Action::move_second:
      position = position + second.heading * amount;
      return;
    case Action::turn_second:
      return Space::rotate(second.heading, second.left, prepared.turn);
    case Action::bend:
      return bend({0, -1, 0}, amount * kernels::kRadiansPerDegree);
    case Action::scale:
      return rescale(amount);
    case Action::set_scale:
      return rescale((amount == 0 ? kLeast : amount) / (state_.scale == 0 ? 1 : state_.scale));
    case Action::scale_angle:
      state_.angle_scale = std::clamp(state_.angle_scale * amount, -1e100, 1e100);
      return;
    case Action::add_width:
      width = std::copysign(static_cast<float>(std::clamp(std::abs(width) + amount, kLeast, 1e30)),
                            width);
      return;
    case Action::set_pens:
      width = -static_cast<float>(std::clamp(amount, kLeast, 1e30));
      return;
    case Action::mirror:
      second.left = second.left * -1;
      break;
    default:
      break;
  }
  Space::obey(state_.first, prepared);
  if (const auto& tropism = figure_.grammar.system.tropism;
      tropism && prepared.command.action == Action::draw)
    bend({(*tropism)[0], (*tropism)[1], (*tropism)[2]}, (*tropism)[3]);
}

void SerialTurtle::rescale(double factor) {
  for (kernels::Axes<double>* const axes : {&state_.first.axes, &state_.second})
    *axes = {axes->heading * factor, axes->left * factor, axes->up * factor, axes->position};
  state_.scale *= factor;
}

void SerialTurtle::bend(const Vector3& toward, double susceptibility) {
  auto& [heading, left, up, position] = state_.first.axes;
  const Vector3 torque = heading.cross(toward);
  const double strength = torque.length();
  if (strength == 0) return;
  const Vector3 axis = torque * (1 / strength);
  const double angle = susceptibility * strength / std::abs(state_.scale);
  const double cos = std::cos(angle);
  const double sin = std::sin(angle);
  for (Vector3* vector : {&heading, &left, &up}) {
    *vector = *vector * cos + axis.cross(*vector) * sin + axis * (axis.dot(*vector) * (1 - cos));
  }
}

}  // namespace lsys
