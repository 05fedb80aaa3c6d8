#include "graph/growth/look.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "grammar/turtle_actions.hpp"

namespace lsys {

bool Look::take(const Command& command) {
  switch (command.action) {
    case Action::narrow:
      if (gain != 0) gain = std::clamp(gain * std::abs(command.amount), 1e-30, 1e30);
      offset *= std::abs(command.amount);
      return true;
    case Action::add_width:
      offset += command.amount;
      if (gain == 0) offset = std::max(offset, 0.0);
      return true;
    case Action::set_width:
    case Action::set_pens:
      gain = 0;
      offset = std::abs(command.amount);
      setter = command.action;
      return true;
    case Action::add_colour:
    case Action::set_colour:
      colour = colour.then(kernels::ColourChange::of(command));
      return true;
    case Action::mirror:
      is_mirrored = !is_mirrored;
      return true;
    default:
      return false;
  }
}

Paint Look::applied_to(const Paint& start) const {
  // A pen's true width depends on the picture.
  constexpr double kPenInSteps = 0.05;
  const bool in_pens = setter == Action::none ? start.width < 0 : setter == Action::set_pens;
  const double before = std::abs(start.width) * (start.width < 0 && !in_pens ? kPenInSteps : 1);
  const auto width = static_cast<float>(std::clamp(gain * before + offset, 1e-30, 1e30));
  return {in_pens ? -width : width, start.colour.then(colour)};
}

Look Look::between(const Look& from, const Look& to, double fraction) {
  Look look = fraction < 0.5 ? from : to;
  look.gain = std::lerp(from.gain, to.gain, fraction);
  look.offset = std::lerp(from.offset, to.offset, fraction);
  look.setter = std::max(from.setter, to.setter);
  return look;
}

PaintTracker::PaintTracker(const System& system)
    : paint{first_width(system), first_colour(system)} {}

void PaintTracker::take(const Command& command) {
  if (Look look; look.take(command)) {
    paint = look.applied_to(paint);
    // Products in any order then mostly agree, which keeps a graph small.
    paint.width = std::bit_cast<float>((std::bit_cast<std::uint32_t>(paint.width) + 32) & ~63U);
  } else if (command.action == Action::none && command.amount > 0) {
    saved_.push_back(paint);
  } else if (command.action == Action::none && !saved_.empty()) {
    paint = saved_.back();
    saved_.pop_back();
  }
}

}  // namespace lsys
