#include "grammar/turtle_actions.hpp"

#include <fmt/core.h>

#include <string_view>

#include "grammar/text.hpp"

namespace lsys {
namespace {

bool is_one_of(char32_t letter, std::u32string_view set) {
  return set.find(letter) != std::u32string_view::npos;
}

Action preset_action(Turtle turtle, char32_t letter) {
  if (turtle == Turtle::all) return Action::draw;
  if (turtle == Turtle::letter_case) {
    if (is_upper(letter)) return Action::draw;
    return is_lower(letter) ? Action::move : Action::none;
  }
  if (is_one_of(letter, U"FG")) return Action::draw;
  if (letter == 'f') return Action::move;
  if (letter == '|') return Action::turn_around;
  return is_one_of(letter, U"&^\\/$%") ? Action::unsupported : Action::none;
}

}  // namespace

TurtleActions::TurtleActions(const System& system) : system_(system) {
  list(system.draw.value_or(""), Action::draw);
  list(system.move.value_or(""), Action::move);
}

void TurtleActions::list(const std::string& symbols, Action action) {
  for (const WrittenSymbol& symbol : split_symbols(symbols)) {
    const auto fail = [&](std::string_view cause) {
      throw InputError(fmt::format("{}: {} in '{}' {}", printable(system_.name),
                                   in_quotes(symbol.spelling),
                                   action == Action::draw ? "draw" : "move", cause));
    };
    if (is_one_of(symbol.letter, U"+-[]")) fail("is a turtle command");
    if (listed_.emplace(symbol.spelling, action).first->second != action) fail("is in 'draw' too");
  }
}

Action TurtleActions::of(const WrittenSymbol& symbol) const {
  if (symbol.letter == '+') return Action::plus;
  if (symbol.letter == '-') return Action::minus;
  if (is_one_of(symbol.letter, U"[]")) return Action::none;
  for (const std::string& spelling : {symbol.spelling, encode_utf8(symbol.letter)}) {
    if (const auto found = listed_.find(spelling); found != listed_.end()) return found->second;
  }
  const Action action = preset_action(system_.turtle, symbol.letter);
  const bool replaced =
      (action == Action::draw && system_.draw) || (action == Action::move && system_.move);
  return replaced ? Action::none : action;
}

}  // namespace lsys
