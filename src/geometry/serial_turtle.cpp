#include "geometry/serial_turtle.hpp"

#include <cmath>

namespace lsys {

using kernels::Space;
using kernels::Vector3;

SerialTurtle::SerialTurtle(const Figure& figure, std::size_t memory)
    : figure_(figure),
      recorder_(figure.grammar, figure.content),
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
      recorder_(prepared.command.action, [&](kernels::Corner corner) {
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

void SerialTurtle::obey(const Space::PreparedCommand& prepared) {
  const auto [action, takes_parameter, amount] = prepared.command;
  auto& [heading, left, up, position] = state_.first.axes;
  kernels::Axes<double>& second = state_.second;
  Space::obey(state_.first, prepared);
  if (action == Action::draw && figure_.grammar.system.tropism) {
    bend();
  } else if (action == Action::level) {
    const Vector3 level = Vector3{0, 1, 0}.cross(heading);
    if (level.length() < 1e-12) return;  // Straight up or down, L is horizontal already.
    left = level * (1 / level.length());
    up = heading.cross(left);
  } else if (action == Action::turn_unmirrored) {
    const bool is_mirrored = heading.cross(left).dot(up) < 0;
    Space::rotate(heading, left,
                  {prepared.turn.cos, is_mirrored ? -prepared.turn.sin : prepared.turn.sin});
  } else if (action == Action::draw_second || action == Action::move_second) {
    position = position + second.heading * amount;
  } else if (action == Action::turn_second) {
    Space::rotate(second.heading, second.left, prepared.turn);
  } else if (action == Action::scale) {
    second = {second.heading * amount, second.left * amount};
  } else if (action == Action::mirror) {
    second.left = second.left * -1;
  }
}

void SerialTurtle::bend() {
  const auto [x, y, z, susceptibility] = figure_.grammar.system.tropism.value();
  auto& [heading, left, up, position] = state_.first.axes;
  const Vector3 torque = heading.cross({x, y, z});
  const double strength = torque.length();
  if (strength == 0) return;
  const Vector3 axis = torque * (1 / strength);
  const double cos = std::cos(susceptibility * strength);
  const double sin = std::sin(susceptibility * strength);
  for (Vector3* vector : {&heading, &left, &up}) {
    *vector = *vector * cos + axis.cross(*vector) * sin + axis * (axis.dot(*vector) * (1 - cos));
  }
}

}  // namespace lsys
