// The turtle's tables in TwoFloats. A GPU walks in those where the output is in single precision:
// floats alone would drift over a long word, and most cards run doubles 32 to 64 times slower.
#pragma once

#include "kernels/base/double_word.hpp"
#include "kernels/base/tiles.hpp"
#include "kernels/turtle/blocks.hpp"
#include "kernels/turtle/plane.hpp"
#include "kernels/turtle/space.hpp"

namespace lsys::kernels {

LSYS_HOST_DEVICE inline Pair<TwoFloats> in_two_floats(Pair<double> pair) {
  return {pair[0], pair[1]};
}

LSYS_HOST_DEVICE inline PlaneOf<TwoFloats>::Rotation in_two_floats(const Plane::Rotation& turn) {
  return {in_two_floats(turn.x_axis), in_two_floats(turn.y_axis)};
}

LSYS_HOST_DEVICE inline PlaneOf<TwoFloats>::Transform in_two_floats(const Plane::Transform& from) {
  return {in_two_floats(from.position), from.heading};
}

LSYS_HOST_DEVICE inline SpaceOf<TwoFloats>::PreparedCommand in_two_floats(
    const Space::PreparedCommand& from) {
  return {from.command, {from.turn.cos, from.turn.sin}, from.amount};
}

LSYS_HOST_DEVICE inline SpaceOf<TwoFloats>::Transform in_two_floats(const Space::Transform& from) {
  const auto& [heading, left, up, position] = from.axes;
  return {
      {heading.as<TwoFloats>(), left.as<TwoFloats>(), up.as<TwoFloats>(), position.as<TwoFloats>()},
      from.width,
      from.colour,
      from.is_cut};
}

template <template <class> class MotionOf>
LSYS_HOST_DEVICE Block<MotionOf<TwoFloats>> in_two_floats(const Block<MotionOf<double>>& block) {
  return {in_two_floats(block.net), block.segments};
}

template <class From, class To>
struct ConvertTable {
  DeviceSpan<const From> from;
  DeviceSpan<To> to;

  LSYS_DEVICE void operator()(std::size_t i) const { to[i] = in_two_floats(from[i]); }
};

template <class Backend, class From>
auto in_two_floats(Backend& backend, DeviceSpan<const From> table) {
  using To = decltype(in_two_floats(From{}));
  Buffer<To> converted(backend.memory());
  backend.for_each(table.size(), 1, ConvertTable<From, To>{table, converted.resize(table.size())});
  return converted;
}

// Each gives a motion, and what holds its tables.

template <class Backend>
auto in_two_floats(Backend& backend, const Plane& plane) {
  auto rotations = in_two_floats(backend, plane.rotations);
  auto moves = in_two_floats(backend, plane.moves);
  const PlaneOf<TwoFloats> motion{plane.period, rotations.span(), moves.span()};
  return std::pair(motion, std::pair(std::move(rotations), std::move(moves)));
}

template <class Backend>
auto in_two_floats(Backend& backend, const Space& space) {
  auto commands = in_two_floats(backend, space.commands);
  const SpaceOf<TwoFloats> motion{commands.span(), space.has_cuts, {}, space.stride};
  return std::pair(motion, std::move(commands));
}

}  // namespace lsys::kernels
