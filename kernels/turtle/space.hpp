// Affine maps of space, with a width and a colour: the transform type of the general turtle.
// It also serves plane figures that scale, mirror or take parameters.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "kernels/base/degrees.hpp"
#include "kernels/base/device_span.hpp"
#include "kernels/base/geometry.hpp"
#include "kernels/base/token.hpp"
#include "kernels/turtle/attributes.hpp"
#include "kernels/turtle/command.hpp"

namespace lsys::kernels {

/// `Number` is double or TwoFloats, or on the host a LongNumber.
template <class Number>
struct SpaceOf {
  using Vector = Triple<Number>;
  template <class Real>
  using Line = Segment3<Real>;
  template <class Real>
  using Map = Axes<Real>;

  static constexpr bool kComposes = true;

  struct alignas(16) Transform {
    Axes<Number> axes;
    float width = -1;
    ColourChange colour;
    // These fields are sized to leave no padding, which nvcc would copy a byte at a time.
    std::uint16_t is_cut = 0;  ///< Nothing is drawn from here to the end of the branch.
    std::uint64_t spare_word = 0;
  };

  using Effect = Transform;

  struct Turn {
    Number cos, sin;
  };

  /// A command, with its amount as a Number, and as a turn where that is a fixed angle.
  struct alignas(16) PreparedCommand {
    Command command;
    Turn turn;
    Number amount;

    LSYS_HOST_DEVICE static PreparedCommand of(const Command& command, bool with_turn = true) {
      const Vector2 turn = with_turn ? unit_vector(command.amount) : Vector2{};
      return {command, {turn.x, turn.y}, command.amount};
    }
  };

  /// The command of each token, if each stands for one symbol, since obeying a command is cheaper
  /// than composing a transform. Otherwise it is empty.
  DeviceSpan<const PreparedCommand> commands;
  bool has_cuts = false;
  DeviceSpan<const double> parameters{};
  std::size_t stride = 0;

  template <class Visit>
  LSYS_DEVICE void for_each_table(const Visit& visit) {
    visit(commands);
  }

  LSYS_HOST_DEVICE static Transform compose(const Transform& first, const Transform& then) {
    return {first.axes.then(then.axes), width_after(first.width, then.width),
            first.colour.then(then.colour), static_cast<std::uint16_t>(first.is_cut | then.is_cut)};
  }

  LSYS_HOST_DEVICE static void rotate(Vector& from, Vector& toward, Turn turn) {
    const Vector turned = from * turn.cos + toward * turn.sin;
    toward = toward * turn.cos - from * turn.sin;
    from = turned;
  }

  LSYS_HOST_DEVICE static void rotate(Axes<Number>& axes, Action action, Turn turn) {
    const auto with_its_axes = [&](const auto& use) {
      if (action == Action::turn) return use(axes.heading, axes.left);
      if (action == Action::pitch) return use(axes.up, axes.heading);
      use(axes.left, axes.up);
    };
#ifdef __CUDA_ARCH__
    // The lanes of a warp then share the arithmetic, whichever way each turns.
    Vector from, toward;
    with_its_axes(
        [&](const Vector& first, const Vector& second) { from = first, toward = second; });
    rotate(from, toward, turn);
    with_its_axes([&](Vector& first, Vector& second) { first = from, second = toward; });
#else
    with_its_axes([&](Vector& from, Vector& toward) { rotate(from, toward, turn); });
#endif
  }

  LSYS_HOST_DEVICE static void obey(Transform& state, const PreparedCommand& prepared) {
    const auto& [command, turn, amount] = prepared;
    auto& [heading, left, up, position] = state.axes;
    switch (command.action) {
      case Action::draw:
      case Action::move:
      case Action::draw_second:  // These two come only into the blocks of Steered.
      case Action::move_second:
        position = position + heading * amount;
        break;
      case Action::turn:
      case Action::pitch:
      case Action::roll:
        rotate(state.axes, command.action, turn);
        break;
      case Action::scale:
        state.axes = {heading * amount, left * amount, up * amount, position};
        break;
      case Action::mirror:
        left = left * -1;
        break;
      case Action::narrow:
        state.width =
            std::clamp(state.width * static_cast<float>(std::min(std::abs(command.amount), 1e30)),
                       -1e30F, 1e38F);
        break;
      case Action::set_width:
      case Action::hold_number:
        state.width = static_cast<float>(std::min(std::abs(command.amount), 1e38));
        break;
      case Action::add_colour:
      case Action::set_colour:
        state.colour = state.colour.then(ColourChange::of(command));
        break;
      case Action::cut:
        state.is_cut = 1;
        break;
      default:
        break;
    }
  }

  LSYS_HOST_DEVICE static bool takes_angle(Action action) {
    return action == Action::turn || action == Action::pitch || action == Action::roll;
  }

  /// The command of the token at `index` in the chunk, with its parameter filled in.
  LSYS_DEVICE PreparedCommand command_at(Token token, std::size_t index) const {
    Command command = commands[token].command;
    if (!command.takes_parameter) return commands[token];
    command.amount *= parameters[index * stride];
    return PreparedCommand::of(command, takes_angle(command.action));
  }

  LSYS_DEVICE void advance(Transform& state, const Transform& net, Token token,
                           std::size_t index) const {
    if (commands.empty()) {
      state = compose(state, net);
      return;
    }
    // By far the most common commands come first, and take no jump through a table.
    const auto& [command, turn, amount] = commands[token];
    Axes<Number>& axes = state.axes;
    if (command.action == Action::draw) {
      const Number length = command.takes_parameter ? amount * parameters[index * stride] : amount;
      axes.position = axes.position + axes.heading * length;
    } else if (takes_angle(command.action) && !command.takes_parameter) {
      rotate(axes, command.action, turn);
    } else if (command.action != Action::none) {
      obey(state, command_at(token, index));
    }
  }

  template <class Real>
  LSYS_DEVICE static Segment3<Real> line_between(const Transform& from, const Transform& to) {
    const auto start = from.axes.position.template as<Real>();
    const auto end = to.axes.position.template as<Real>();
    return {start.x, start.y, start.z, end.x, end.y, end.z};
  }

  LSYS_DEVICE static const Transform& drawing_frame(const Transform& state, Token /*token*/) {
    return state;
  }

  LSYS_DEVICE static bool is_cut(const Transform& state) { return state.is_cut; }

  /// How much longer than its block the token at `index` draws.
  LSYS_DEVICE double stretch(Token token, std::size_t index) const {
    return !commands.empty() && commands[token].command.takes_parameter ? parameters[index * stride]
                                                                        : 1;
  }

  template <class Real>
  LSYS_DEVICE static Axes<Real> to_world(const Transform& state, double step, double stretch) {
    const Axes<Number>& axes = state.axes;
    return {(axes.heading * (step * stretch)).template as<Real>(),
            (axes.left * step).template as<Real>(), (axes.up * step).template as<Real>(),
            (axes.position * step).template as<Real>()};
  }

  LSYS_DEVICE static Attributes attributes_of(const Transform& state, std::uint32_t depth) {
    return {depth, state.width, state.colour};
  }
};

using Space = SpaceOf<double>;

}  // namespace lsys::kernels
