#include "geometry/features.hpp"

#include <algorithm>

#include "grammar/shapes/shape_library.hpp"

namespace lsys {

Features::Features(const Grammar& grammar, bool is_scattered)
    : has_widths(
          grammar.uses({Action::narrow, Action::set_width, Action::add_width, Action::set_pens}) ||
          first_width(grammar.system) > 0),
      has_colours(grammar.uses({Action::add_colour, Action::set_colour}) ||
                  grammar.system.defaults.color > 0),
      has_polygons(grammar.uses({Action::open_polygon})),
      has_cuts(grammar.uses({Action::cut})),
      changes_scale(grammar.uses({Action::scale, Action::set_scale, Action::mirror})),
      has_unit_steps(!grammar.uses({Action::scale, Action::set_scale})) {
  const auto tropism = grammar.system.tropism.value_or(std::array<double, 4>{});
  const bool bends = tropism[3] != 0;
  const bool pulls_aside = std::ranges::any_of(grammar.system.pulls, [](const Pull& pull) {
    return pull.direction[2] != 0 || pull.kind != Pull::Kind::old;
  });
  is_3d = is_scattered || has_limbs(grammar.system) || pulls_aside ||
          grammar.uses({Action::pitch, Action::roll, Action::level}) || (bends && tropism[2] != 0);
  const auto closes = [](const Word& word) { return std::ranges::count(word, kClose) > 0; };
  is_affine = !bends;
  has_smooth_limbs = has_limbs(grammar.system);
  has_branches = closes(grammar.axiom);
  for (const Letter& letter : grammar.letters) {
    for (const Alternative& rule : letter.alternatives)
      has_branches |= rule.production && closes(rule.successor);
  }
  for (const Letter& letter : grammar.letters) {
    const Command& command = letter.command;
    takes_parameters |= command.takes_parameter;
    has_unit_steps &=
        command.action != Action::draw || (!command.takes_parameter && command.amount == 1);
    // What cpfg's own tags draw depends on all that came before them.
    const bool is_note =
        command.action == Action::tag && command.tag < static_cast<std::uint8_t>(Tag::first_shape);
    const bool acts_alike =
        (command.action < Action::level && !is_note) || command.action == Action::turn_second;
    is_affine &= acts_alike;
    only_steers &= acts_alike || command.action == Action::level || command.action == Action::bend;
  }
  is_similar = is_affine && !is_solid() && !has_cuts && grammar.system.defaults.color == 0;
  is_rigid = is_similar && !has_colours && !changes_scale;
}

}  // namespace lsys
