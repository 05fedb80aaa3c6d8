#include "grammar/turtles.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <numbers>

#include "grammar/text_fault.hpp"

namespace lsys {
namespace {

constexpr int kDiscCorners = 24;

Meaning fixed(Action action, double amount = 0) {
  return {{.action = action, .amount = amount}, {.action = action, .amount = amount}};
}

Meaning turning(Action action, double sign, double angle) {
  Meaning turn = meaning(action, sign * angle, sign);
  turn.bare.follows_angle = true;
  return turn;
}

Meaning marking(Meaning plain) {
  plain.bare.marks_corner = plain.given.marks_corner = true;
  return plain;
}

/// A command that changes a value by a step if it has no parameter, and sets the value if it has
/// one.
Meaning stepping(Action step, double by, Action set, double factor = 1) {
  return {by == 0 ? Command{} : fixed(step, by).bare, meaning(set, 1, factor).given};
}

Meanings book(double angle, double narrowing) {
  return {{"F", meaning(Action::draw)},
          {"G", meaning(Action::draw)},
          {"f", meaning(Action::move)},
          {"&", turning(Action::pitch, 1, angle)},
          {"^", turning(Action::pitch, -1, angle)},
          {"\\", turning(Action::roll, 1, angle)},
          {"/", turning(Action::roll, -1, angle)},
          {"|", fixed(Action::turn, 180)},
          {"!", stepping(Action::narrow, narrowing, Action::set_width)},
          {"'", stepping(Action::add_colour, 1, Action::set_colour)},
          {"{", fixed(Action::open_polygon)},
          {".", marking(fixed(Action::mark_vertex))},
          {"}", fixed(Action::close_polygon)},
          {"$", fixed(Action::level)},
          {"%", fixed(Action::cut)}};
}

Meanings houdini(const TurtleDefaults& defaults) {
  return {{"H", meaning(Action::draw, 0.5, 0.5)},
          {"h", meaning(Action::move, 0.5, 0.5)},
          {"*", fixed(Action::roll, 180)},
          {"_", fixed(Action::scale, 1 / defaults.step_scale)},
          {"!", meaning(Action::narrow, defaults.width_scale)},
          {"?", fixed(Action::narrow, 1 / defaults.width_scale)},
          {";", meaning(Action::scale_angle, defaults.angle_scale)},
          {"@", fixed(Action::scale_angle, 1 / defaults.angle_scale)},
          {"T", meaning(Action::bend, defaults.gravity)}};
}

Meanings cpfg(const TurtleDefaults& defaults) {
  const double unit = defaults.has_pixel_widths && defaults.width > 0 ? 1 / defaults.width : 1;
  const Action set = defaults.has_pixel_widths ? Action::set_pens : Action::set_width;
  return {{"F", marking(meaning(Action::draw))},
          {"f", marking(meaning(Action::move))},
          {"g", meaning(Action::move)},
          {"#", stepping(Action::add_width, defaults.width_step * unit, set, unit)},
          {"!", stepping(Action::add_width, -defaults.width_step * unit, set, unit)},
          {";", stepping(Action::add_colour, 1, Action::set_colour)},
          {",", stepping(Action::add_colour, -1, Action::set_colour)},
          {"@D", meaning(Action::set_scale)},
          {"@Di", meaning(Action::scale)},
          {"@v", fixed(Action::level)},
          {"@V", fixed(Action::level)},
          {"%", {}}};
}

Meanings bourke(const TurtleDefaults& defaults) {
  return {{"F", meaning(Action::draw)},
          {"f", meaning(Action::move)},
          {"|", fixed(Action::turn, 180)},
          {"&", fixed(Action::mirror)},
          {">", fixed(Action::scale, defaults.step_scale)},
          {"<", fixed(Action::scale, 1 / defaults.step_scale)},
          {"!", fixed(Action::narrow, defaults.width_scale)},
          {"#", fixed(Action::narrow, 1 / defaults.width_scale)},
          {"@", fixed(Action::draw, 0)},
          {"{", fixed(Action::open_polygon)},
          {"}", fixed(Action::close_polygon)}};
}

Meanings fractint() {
  return {{"F", fixed(Action::draw, 1)},
          {"G", fixed(Action::move, 1)},
          {"D", fixed(Action::draw_second, 1)},
          {"M", fixed(Action::move_second, 1)},
          {"!", fixed(Action::mirror)}};
}

/// The number in a spelling such as "@IQ3", or 0 where there is none.
double fractint_number(const WrittenSymbol& symbol) {
  const std::string& text = symbol.spelling;
  const std::size_t digits = std::min(text.find_first_not_of("IQ", 1), text.size());
  double value = 0;
  if (std::from_chars(&text[digits], text.data() + text.size(), value).ec ==
      std::errc::result_out_of_range) {
    throw TextFault(symbol.offset, "this number is out of range");
  }
  if (text.find('Q') != std::string::npos) value = std::sqrt(value);
  return text.find('I') != std::string::npos && value > 1e-300 ? 1 / value : value;
}

std::string disc() {
  const double turn = 360.0 / kDiscCorners;
  std::string word = fmt::format("[g(d/2)+({}){{", 90 + turn / 2);
  for (int side = 0; side < kDiscCorners; ++side)
    word += fmt::format("f(d*{})+({})", std::sin(std::numbers::pi / kDiscCorners), turn);
  return word + "}]";
}

}  // namespace

Meaning meaning(Action action, double bare, double factor) {
  return {{.action = action, .amount = bare},
          {.action = action, .takes_parameter = true, .amount = factor}};
}

Meanings meanings_of(const System& system) {
  const Turtle turtle = system.turtle;
  const TurtleDefaults& defaults = system.defaults;
  const double left = (system.plus == Side::right) == (turtle == Turtle::houdini) ? 1 : -1;
  Meanings all{{"+", turning(Action::turn, left, system.angle)},
               {"-", turning(Action::turn, -left, system.angle)},
               {"[", {}},
               {"]", {}}};
  // A symbol that the turtle already has keeps its meaning.
  if (has_general_command(system, "\"")) {
    Meaning& scale = all["\""] = meaning(Action::scale, defaults.step_scale);
    if (!has_general_commands(system)) scale.bare = {};
  }
  if (turtle == Turtle::houdini) all.merge(houdini(defaults));
  if (turtle == Turtle::cpfg) all.merge(cpfg(defaults));
  if (turtle == Turtle::bourke) all.merge(bourke(defaults));
  if (turtle == Turtle::fractint) all.merge(fractint());
  if (turtle == Turtle::abop || turtle == Turtle::houdini || turtle == Turtle::cpfg)
    all.merge(book(system.angle, defaults.width_scale));
  const Colouration colouration(system.style);
  for (auto& [symbol, one] : all) {
    for (Command* const command : {&one.bare, &one.given}) {
      if (command->action != Action::add_colour && command->action != Action::set_colour) continue;
      command->tag = static_cast<std::uint8_t>(colouration.range);
      command->amount *= colouration.steps;
    }
  }
  return all;
}

std::vector<Production> turtle_rules_of(const System& system) {
  std::vector<Production> rules;
  const auto add = [&](std::string predecessor, std::string successor) {
    rules.push_back({std::move(predecessor), std::move(successor), 1, /*weighted=*/false});
  };
  if (has_general_commands(system) && system.turtle != Turtle::cpfg)
    add("~", "+(rand(-180,180))&(rand(-180,180))\\(rand(-180,180))");
  if (has_general_command(system, "~")) add("~(a)", "+(rand(-a,a))&(rand(-a,a))\\(rand(-a,a))");
  if (system.turtle == Turtle::houdini) {
    add("_(s)", "\"(1/s)");
    add("?(s)", "*(1/s)");
    add("@(s)", ";(1/s)");
    for (const char* const more : {"", ",s", ",s,d"}) {
      for (const char* const letter : {"F", "G", "H"})
        add(fmt::format("{}(l,w{})", letter, more), *letter == 'H' ? "!(w)G(l/2)" : "!(w)G(l)");
    }
    if (system.homomorphism.productions.empty()) return rules;
  }
  // A tube has round ends, so one of no length is a sphere.
  for (const std::string name : {"@O", "@o", "@c"}) {
    if (!has_general_command(system, name)) continue;
    add(name + "(d)", name == "@O" ? "[!(d)G(0)]" : disc());
    add(name, "G(0)");
  }
  return rules;
}

Meanings meanings_in_turtle_rules() {
  Meanings all{{"+", meaning(Action::turn)},   {"f", marking(meaning(Action::move))},
               {"g", meaning(Action::move)},   {"\"", meaning(Action::scale)},
               {"*", meaning(Action::narrow)}, {";", meaning(Action::scale_angle)}};
  all.merge(book(0, 1));
  return all;
}

Command fractint_command(const WrittenSymbol& symbol, double angle) {
  const auto with_number = [&](Action action, double sign) {
    return fixed(action, sign * fractint_number(symbol)).bare;
  };
  switch (symbol.letter) {
    case '\\':
      return with_number(Action::turn_second, 1);
    case '/':
      return with_number(Action::turn_second, -1);
    case '@':
      return with_number(Action::scale, 1);
    case 'C':  // Fractint starts with colour 15, and the turtle with 0.
      return fixed(Action::set_colour, fractint_number(symbol) + 1).bare;
    case '<':
      return with_number(Action::add_colour, 1);
    case '>':
      return with_number(Action::add_colour, -1);
    case '|': {
      const double directions = 360 / angle;
      const bool is_odd = std::abs(std::remainder(directions - 1, 2)) < 1e-9;
      if (!is_odd) return fixed(Action::turn, 180).bare;
      return fixed(Action::turn_unmirrored, -std::floor(directions / 2) * angle).bare;
    }
    default:
      return {};
  }
}

}  // namespace lsys
