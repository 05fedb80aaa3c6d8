// Rigid motions of the plane: the transform type of the 2D turtle.
// Headings are integers and add exactly, so that a direction never drifts, however long the word.
#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>

#include "kernels/base/device_span.hpp"
#include "kernels/base/geometry.hpp"
#include "kernels/base/pair.hpp"
#include "kernels/base/token.hpp"
#include "kernels/turtle/attributes.hpp"

namespace lsys::kernels {

/// `Number` is double, or TwoFloats.
template <class Number>
struct PlaneOf {
  using Pair = kernels::Pair<Number>;
  template <class Real>
  using Line = Segment<Real>;
  template <class Real>
  using Map = Similarity<Real>;

  static constexpr bool kComposes = true;
  static constexpr unsigned kCoarseBits = 12;

  /// Where a turn takes the unit vectors.
  struct alignas(16) Rotation {
    Pair x_axis;
    Pair y_axis;
  };

  /// Move in the current frame, then turn.
  struct Transform {
    Pair position{};            ///< In steps.
    std::uint64_t heading = 0;  ///< In units of 1/period of a full turn.
  };

  using Effect = Transform;

  /// Headings count modulo this. 0 stands for 2^64, which serves angles that no small number of
  /// turns brings full circle.
  std::uint64_t period;
  /// The rotation for each heading. If `period` is 0, it has only 2^kCoarseBits evenly spaced ones.
  DeviceSpan<const Rotation> rotations;
  /// By token, then by heading: its move, already turned. Empty where they would be too many.
  DeviceSpan<const Pair> moves{};

  template <class Visit>
  LSYS_DEVICE void for_each_table(const Visit& visit) {
    visit(moves);
    visit(rotations);
  }

  /// Converts an integer of at most 52 bits.
  LSYS_DEVICE static Number whole_number(std::int64_t value) {
    if constexpr (std::is_same_v<Number, double>) {
      return static_cast<double>(value);
    } else {
      const auto top = static_cast<float>(static_cast<std::int32_t>(value >> 28)) * 0x1p28F;
      return Number(top, 0) +
             Number(static_cast<float>(static_cast<std::int32_t>(value & 0xFFF'FFFF)), 0);
    }
  }

  LSYS_DEVICE Rotation rotation(std::uint64_t heading) const {
    // It is built member by member, since GCC would copy the whole struct through the stack.
    if (period != 0) [[likely]]
      return {rotations[heading].x_axis, rotations[heading].y_axis};
    // The remainder is under 0.0016 radians, where these terms reach double precision.
    constexpr double kRadiansPerUnit = 6.283185307179586 / 18446744073709551616.0;
    const auto& [x_axis, y_axis] = rotations[heading >> (64 - kCoarseBits)];
    const auto remainder = static_cast<std::int64_t>(heading << kCoarseBits >> kCoarseBits);
    const Number angle = whole_number(remainder) * kRadiansPerUnit;
    const Number square = angle * angle;
    const Number cos = 1 - square * (0.5 - square * (1.0 / 24));
    const Number sin = angle * (1 - square * (1.0 / 6 - square * (1.0 / 120)));
    return {x_axis * cos + y_axis * sin, y_axis * cos + x_axis * -sin};
  }

  LSYS_DEVICE Pair turned(const Pair& move, std::uint64_t heading) const {
    const Rotation turn = rotation(heading);
    return turn.x_axis * move[0] + turn.y_axis * move[1];
  }

  LSYS_DEVICE std::uint64_t wrapped(std::uint64_t heading) const {
    return std::min(heading, heading - period);
  }

  LSYS_DEVICE Transform compose(const Transform& first, const Transform& then) const {
    return {first.position + turned(then.position, first.heading),
            wrapped(first.heading + then.heading)};
  }

  LSYS_DEVICE void advance(Transform& state, const Transform& net, Token token,
                           std::size_t /*index*/) const {
    if (!moves.empty()) [[likely]] {
      state = {state.position + moves[token * period + state.heading],
               wrapped(state.heading + net.heading)};
    } else {
      state = compose(state, net);
    }
  }

  template <class Real>
  LSYS_DEVICE static Segment<Real> line_between(const Transform& from, const Transform& to) {
    return {static_cast<Real>(from.position[0]), static_cast<Real>(from.position[1]),
            static_cast<Real>(to.position[0]), static_cast<Real>(to.position[1])};
  }

  LSYS_DEVICE static const Transform& drawing_frame(const Transform& state, Token /*token*/) {
    return state;
  }

  LSYS_DEVICE static bool is_cut(const Transform& /*state*/) { return false; }
  LSYS_DEVICE static double stretch(Token /*token*/, std::size_t /*index*/) { return 1; }
  LSYS_DEVICE static Attributes attributes_of(const Transform& /*state*/, std::uint32_t depth) {
    return {depth};
  }

  /// The map from the frame of `state` to the world, where a step is `step` long.
  template <class Real>
  LSYS_DEVICE Similarity<Real> to_world(const Transform& state, double step,
                                        double /*stretch*/) const {
    const Pair turn = rotation(state.heading).x_axis * step;
    const Pair shift = state.position * step;
    return {static_cast<Real>(turn[0]), static_cast<Real>(turn[1]), static_cast<Real>(shift[0]),
            static_cast<Real>(shift[1])};
  }
};

using Plane = PlaneOf<double>;

}  // namespace lsys::kernels
