#pragma once

#include <cmath>
#include <cstdint>

#include "kernels/base/portable.hpp"
#include "kernels/turtle/command.hpp"

namespace lsys::kernels {

/// A change of colour index. Changes compose, since the last that sets one hides those before it.
struct alignas(2) ColourChange {
  std::uint8_t index = 0;
  bool sets = false;

  LSYS_HOST_DEVICE static ColourChange of(Action action, double amount) {
    const double rest = std::fmod(std::floor(amount), kColours);
    const int index = (static_cast<int>(rest) + kColours) % kColours;
    return {static_cast<std::uint8_t>(amount < kColours ? index : index + kColours),
            action == Action::set_colour};
  }

  LSYS_HOST_DEVICE static int sum(int index, int more) {
    return index + more < kColours ? index + more : ((index + more) & (kColours - 1)) + kColours;
  }

  LSYS_HOST_DEVICE ColourChange then(ColourChange next) const {
    return next.sets ? next : ColourChange{static_cast<std::uint8_t>(sum(index, next.index)), sets};
  }
};

/// A width of 0 or more is in steps. A negative one is a share of the width before, negated.
LSYS_HOST_DEVICE inline float width_after(float before, float change) {
  return change >= 0 ? change : before * -change;
}

/// What a record of a polygon's outline stands for. Its point is the end of its line.
enum class Corner : std::uint8_t { none, opens, marks, closes };

/// The attributes of a segment.
struct Attributes {
  std::uint32_t depth = 0;
  float width = -1;
  ColourChange colour{};
  Corner corner = Corner::none;
  /// In 255ths: how far a corner that is still growing stays back toward the one before.
  std::uint8_t lag = 0;

  /// The attributes of a block's segment, where the block starts with this one.
  LSYS_HOST_DEVICE Attributes then(const Attributes& inner) const {
    return {depth + inner.depth, width_after(width, inner.width), colour.then(inner.colour),
            inner.corner, inner.lag};
  }
};

}  // namespace lsys::kernels
