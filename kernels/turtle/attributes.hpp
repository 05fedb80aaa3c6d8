#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "kernels/base/portable.hpp"
#include "kernels/turtle/command.hpp"

namespace lsys::kernels {

/// A change of colour index. Changes compose, since the last that sets one hides those before it.
struct alignas(2) ColourChange {
  std::uint8_t index = 0;
  std::uint8_t sets : 1 = 0;
  std::uint8_t range : 7 = 0;  ///< A ColourRange.

  LSYS_HOST_DEVICE static int last_of(int range) {
    return (range == static_cast<int>(ColourRange::blending) ? kBlendedColours : kColourIndices) -
           1;
  }

  LSYS_HOST_DEVICE static ColourChange of(const Command& command) {
    const auto range = static_cast<ColourRange>(command.tag);
    const int period = range == ColourRange::short_palette ? kColours : kColourIndices;
    const double whole = std::floor(
        range >= ColourRange::holding ? std::clamp<double>(command.amount, 0, last_of(command.tag))
                                      : command.amount);
    const int index = (static_cast<int>(std::fmod(whole, period)) + period) % period;
    return {static_cast<std::uint8_t>(whole < period ? index : index + period),
            command.action == Action::set_colour, command.tag};
  }

  LSYS_HOST_DEVICE static int sum(int index, int more, int range) {
    const int both = index + more;
    const int past = range >= static_cast<int>(ColourRange::holding) && both > last_of(range)
                         ? last_of(range)
                         : both & (kColourIndices - 1);
    return more == 0         ? index
           : range != 0      ? past
           : both < kColours ? both
                             : (both & (kColours - 1)) + kColours;
  }

  LSYS_HOST_DEVICE ColourChange then(ColourChange next) const {
    if (next.sets != 0) return next;
    return next.index == 0
               ? *this
               : ColourChange{static_cast<std::uint8_t>(sum(index, next.index, next.range)), sets,
                              next.range};
  }

  /// The command that makes this change.
  Command command() const {
    return {.action = sets != 0 ? Action::set_colour : Action::add_colour,
            .tag = range,
            .amount = 1.0 * index};
  }
};

/// A width of 0 or more is in steps. A negative one is a share of the width before, negated.
LSYS_HOST_DEVICE inline float width_after(float before, float change) {
  return change >= 0 ? change : before * -change;
}

/// What a record of a polygon's outline stands for. Its point is the end of its line.
enum class Corner : std::uint8_t { none, opens, marks, closes, tags };

/// The attributes of a segment.
struct Attributes {
  std::uint32_t depth = 0;
  float width = -1;
  ColourChange colour{};
  Corner corner = Corner::none;
  /// In 255ths: how far a corner that is still growing stays back toward the one before. For
  /// Corner::tags, it is the tag.
  std::uint8_t lag = 0;

  /// The attributes of a block's segment, where the block starts with this one.
  LSYS_HOST_DEVICE Attributes then(const Attributes& inner) const {
    return {depth + inner.depth, width_after(width, inner.width), colour.then(inner.colour),
            inner.corner, inner.lag};
  }
};

}  // namespace lsys::kernels
