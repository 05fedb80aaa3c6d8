#include "grammar/turtle_actions.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <string_view>

#include "grammar/text.hpp"
#include "grammar/text_fault.hpp"

namespace lsys {
namespace {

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

}  // namespace

TurtleActions::TurtleActions(const System& system) : system_(system) {
  list(system.draw.value_or(""), Action::draw);
  list(system.move.value_or(""), Action::move);
}

void TurtleActions::list(const std::string& symbols, Action action) {
  try {
    for (const WrittenSymbol& symbol : split_symbols(symbols, notation_of(system_))) {
      const auto fail = [&](const char* cause) {
        throw TextFault(0, in_quotes(symbol.spelling) + cause);
      };
      if (is_one_of(symbol.letter, U"+-[]")) fail(" is a turtle command");
      if (listed_.emplace(symbol.spelling, action).first->second != action)
        fail(" is in 'draw' too");
    }
  } catch (const TextFault& fault) {
    throw InputError(fmt::format("{}: in '{}', {}", printable(system_.name),
                                 action == Action::draw ? "draw" : "move", fault.what()));
  }
}

Command TurtleActions::with_default(Action action, const WrittenSymbol& symbol, double sign,
                                    double fallback) const {
  if (action == Action::turn && system_.plus == Side::right) sign = -sign;
  return symbol.arguments.empty() ? Command{action, false, sign * fallback}
                                  : Command{action, true, sign};
}

Command TurtleActions::of(const WrittenSymbol& symbol) const {
  if (is_one_of(symbol.letter, U"+-")) {
    return with_default(Action::turn, symbol, symbol.letter == '+' ? 1 : -1, system_.angle);
  }
  if (is_one_of(symbol.letter, U"[]")) return {};
  for (const std::string& spelling : {symbol.spelling, encode_utf8(symbol.letter)}) {
    const auto found = listed_.find(spelling);
    if (found != listed_.end()) return with_default(found->second, symbol, 1, 1);
  }
  const Command command = of_preset(symbol);
  const bool replaced = (command.action == Action::draw && system_.draw) ||
                        (command.action == Action::move && system_.move);
  return replaced ? Command{} : command;
}

Command TurtleActions::of_preset(const WrittenSymbol& symbol) const {
  if (system_.turtle == Turtle::abop) return of_abop(symbol);
  if (system_.turtle == Turtle::fractint) return of_fractint(symbol);
  if (system_.turtle == Turtle::all || is_upper(symbol.letter))
    return with_default(Action::draw, symbol, 1, 1);
  return is_lower(symbol.letter) ? with_default(Action::move, symbol, 1, 1) : Command{};
}

Command TurtleActions::of_abop(const WrittenSymbol& symbol) const {
  const bool is_bare = symbol.arguments.empty();
  switch (symbol.letter) {
    case 'F':
    case 'G':
      return with_default(Action::draw, symbol, 1, 1);
    case 'f':
      return with_default(Action::move, symbol, 1, 1);
    case '&':
      return with_default(Action::pitch, symbol, 1, system_.angle);
    case '^':
      return with_default(Action::pitch, symbol, -1, system_.angle);
    case '\\':
      return with_default(Action::roll, symbol, 1, system_.angle);
    case '/':
      return with_default(Action::roll, symbol, -1, system_.angle);
    case '|':
      return {Action::turn, false, 180};
    case '!':
      return with_default(is_bare ? Action::narrow : Action::set_width, symbol, 1, 1);
    case '\'':
      return with_default(is_bare ? Action::add_colour : Action::set_colour, symbol, 1, 1);
    case '{':
      return {Action::open_polygon};
    case '.':
      return {Action::mark_vertex};
    case '}':
      return {Action::close_polygon};
    case '$':
      return {Action::level};
    case '%':
      return {Action::cut};
    default:
      return {};
  }
}

Command TurtleActions::of_fractint(const WrittenSymbol& symbol) const {
  const auto with_number = [&](Action action, double sign) {
    return Command{action, false, sign * fractint_number(symbol)};
  };
  switch (symbol.letter) {
    case 'F':
      return {Action::draw, false, 1};
    case 'G':
      return {Action::move, false, 1};
    case 'D':
      return {Action::draw_second, false, 1};
    case 'M':
      return {Action::move_second, false, 1};
    case '\\':
      return with_number(Action::turn_second, 1);
    case '/':
      return with_number(Action::turn_second, -1);
    case '!':
      return {Action::mirror};
    case '@':
      return with_number(Action::scale, 1);
    case 'C':  // Fractint starts with colour 15, and the turtle with 0.
      return {Action::set_colour, false, fractint_number(symbol) + 1};
    case '<':
      return with_number(Action::add_colour, 1);
    case '>':
      return with_number(Action::add_colour, -1);
    case '|': {
      const double directions = 360 / system_.angle;
      const bool is_odd = std::abs(std::remainder(directions - 1, 2)) < 1e-9;
      if (!is_odd) return {Action::turn, false, 180};
      return {Action::turn_unmirrored, false, -std::floor(directions / 2) * system_.angle};
    }
    default:
      return {};
  }
}

}  // namespace lsys
