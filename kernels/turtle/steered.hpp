// The turtle that also obeys tropism, and the commands that are not affine in its own frame. What
// they do depends on its whole state, so they cannot be composed ahead.
#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/turtle/pulls.hpp"
#include "kernels/turtle/space.hpp"
#include "kernels/turtle/steering.hpp"

namespace lsys::kernels {

struct Steered : Space {
  static constexpr bool kComposes = false;

  struct Effect {};

  struct alignas(16) Transform {
    Space::Transform first;
    // Fractint's other heading. For cpfg's tropisms, they are those of the last segment.
    Vector3 second_heading;
    Vector3 second_left;
    double scale = 1;  ///< The length of each axis.
    double angle_scale = 1;
    std::array<float, kMostPulls> elasticities{};
  };

  // The world's up, in the frame of the states, which may be a camera's.
  Vector3 upward;
  Vector3 tropism;

  double susceptibility;
  bool scales_angles;
  Pulls pulls{};

  LSYS_DEVICE void advance(Transform& state, Effect /*net*/, Token token, std::size_t index) const {
    const Command& command = commands[token].command;
    if (command.action == Action::none) return;
    // The compiler would otherwise copy each command on its way here.
    if (!command.takes_parameter && !scales_angles) return steer(state, commands[token]);
    Command given = command;
    if (given.takes_parameter) given.amount *= parameters[index * stride];
    if (given.follows_angle) given.amount *= state.angle_scale;
    const bool turns = takes_angle(given.action) || given.action == Action::turn_unmirrored ||
                       given.action == Action::turn_second;
    steer(state, PreparedCommand::of(given, turns));
  }

  LSYS_DEVICE static bool is_cut(const Transform& state) { return state.first.is_cut != 0; }

  /// The frame that the token's block is drawn in.
  LSYS_DEVICE Space::Transform drawing_frame(const Transform& state, Token token) const {
    const Action action = commands[token].command.action;
    Space::Transform frame = state.first;
    if (action == Action::draw_second || action == Action::move_second)
      frame.axes.heading = state.second_heading;
    return frame;
  }

  /// Obeys any command, whose parameter is filled in.
  LSYS_RARE LSYS_DEVICE void steer(Transform& state, const PreparedCommand& prepared) const {
    const auto& [command, turn, amount] = prepared;
    auto& [heading, left, up, position] = state.first.axes;
    float& width = state.first.width;
    switch (command.action) {
      case Action::draw:
        position = position + heading * amount;
        if (susceptibility != 0)
          bend(state.first.axes, std::abs(state.scale), tropism,
               susceptibility * command.share / kRadiansPerDegree);
        return;
      case Action::level:
        return level(state.first.axes, std::abs(state.scale), upward, command.share);
      case Action::turn_unmirrored:
        return rotate(heading, left,
                      {turn.cos, heading.cross(left).dot(up) < 0 ? -turn.sin : turn.sin});
      case Action::draw_second:
      case Action::move_second:
        position = position + state.second_heading * amount;
        return;
      case Action::turn_second:
        return rotate(state.second_heading, state.second_left, turn);
      case Action::bend:
        return bend(state.first.axes, std::abs(state.scale), upward * -1, amount);
      case Action::scale:
        return rescale(state, amount);
      case Action::set_scale:
        return rescale(state,
                       (amount == 0 ? kLeast : amount) / (state.scale == 0 ? 1 : state.scale));
      case Action::scale_angle:
        state.angle_scale = std::clamp(state.angle_scale * amount, -1e100, 1e100);
        return;
      case Action::add_width:
        width = std::copysign(held_width(std::abs(width) + amount), width);
        return;
      case Action::set_pens:
        width = -held_width(amount);
        return;
      case Action::set_elasticity:
      case Action::add_elasticity:
      case Action::pull_before:
      case Action::pull_after:
      case Action::keep_up:
      case Action::restore_up:
        state = pulled(state, pulls, command);
        return;
      case Action::mirror:
        left = left * -1;
        state.second_left = state.second_left * -1;
        return;
      default:
        return obey(state.first, prepared);
    }
  }

 private:
  /// The least width and scale. A width of zero pens would read as one in steps, and a scale of
  /// zero could not be undone.
  static constexpr double kLeast = 1e-30;

  /// It takes copies, since a reference would keep the caller's state out of its registers.
  LSYS_OUT_OF_LINE LSYS_DEVICE static Transform pulled(Transform state, const Pulls pulls,
                                                       const Command command) {
    Axes<double>& axes = state.first.axes;
    const double scale = std::abs(state.scale);
    float& elasticity = state.elasticities[command.tag % kMostPulls];
    if (command.action == Action::set_elasticity) elasticity = static_cast<float>(command.amount);
    if (command.action == Action::add_elasticity) elasticity += static_cast<float>(command.amount);
    if (command.action == Action::pull_after) pulls.after_a_move(axes, scale, state.elasticities);
    if (command.action == Action::pull_before) pulls.bend(axes, scale, state.elasticities);
    if (command.action == Action::pull_before || command.action == Action::restore_up)
      untwist(axes, state.second_heading, state.second_left);
    if (command.action == Action::pull_before) pulls.twist(axes, scale, state.elasticities);
    if (command.action == Action::pull_before || command.action == Action::keep_up) {
      state.second_heading = axes.heading;
      state.second_left = axes.left;
    }
    return state;
  }

  LSYS_DEVICE static float held_width(double width) {
    return static_cast<float>(width < kLeast ? kLeast : std::min(width, 1e30));
  }

  LSYS_DEVICE static void rescale(Transform& state, double factor) {
    auto& [heading, left, up, position] = state.first.axes;
    state.first.axes = {heading * factor, left * factor, up * factor, position};
    state.second_heading = state.second_heading * factor;
    state.second_left = state.second_left * factor;
    state.scale *= factor;
  }
};

}  // namespace lsys::kernels
