#include "grammar/turtle_actions.hpp"

#include <fmt/format.h>

#include <optional>

#include "grammar/shapes/shape_rules.hpp"
#include "grammar/text.hpp"
#include "grammar/text_fault.hpp"
#include "grammar/turtles.hpp"

namespace lsys {
namespace {

Command command_for(const Meaning& meaning, const WrittenSymbol& symbol) {
  return symbol.arguments.empty() ? meaning.bare : meaning.given;
}

std::optional<Command> look_up(const Meanings& meanings, const WrittenSymbol& symbol) {
  for (const std::string& spelling : {symbol.spelling, encode_utf8(symbol.letter)}) {
    const auto found = meanings.find(spelling);
    if (found != meanings.end()) return command_for(found->second, symbol);
  }
  return std::nullopt;
}

}  // namespace

TurtleActions::TurtleActions(const System& system, const ShapeLibrary* shapes)
    : system_(system),
      shapes_(shapes),
      preset_(meanings_of(system)),
      own_alphabet_(meanings_in_turtle_rules()) {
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
      if (listed_.emplace(symbol.spelling, meaning(action)).first->second.bare.action != action)
        fail(" is in 'draw' too");
    }
  } catch (const TextFault& fault) {
    throw InputError(fmt::format("{}: in '{}', {}", printable(system_.name),
                                 action == Action::draw ? "draw" : "move", fault.what()));
  }
}

Command TurtleActions::of(const WrittenSymbol& symbol) const {
  if (const auto listed = look_up(listed_, symbol)) return *listed;
  const Command command = of_preset(symbol);
  const bool replaced = (command.action == Action::draw && system_.draw) ||
                        (command.action == Action::move && system_.move);
  return replaced ? Command{} : command;
}

Command TurtleActions::of_preset(const WrittenSymbol& symbol) const {
  if (const auto command = look_up(preset_, symbol)) return *command;
  if (system_.turtle == Turtle::fractint) {
    Command command = fractint_command(symbol, system_.angle);
    if (command.action == Action::add_colour || command.action == Action::set_colour)
      command.tag = static_cast<std::uint8_t>(Colouration(system_.style).range);
    return command;
  }
  const bool goes_by_case = system_.turtle == Turtle::letter_case;
  if (system_.turtle == Turtle::all || (goes_by_case && is_upper(symbol.letter)))
    return command_for(meaning(Action::draw), symbol);
  return goes_by_case && is_lower(symbol.letter) ? command_for(meaning(Action::move), symbol)
                                                 : Command{};
}

std::vector<Production> TurtleActions::rules() const {
  std::vector<Production> rules =
      shapes_ != nullptr ? rules_for_shapes(system_, *shapes_) : std::vector<Production>{};
  std::ranges::move(turtle_rules_of(system_), std::back_inserter(rules));
  return rules;
}

Command TurtleActions::of_own_alphabet(const WrittenSymbol& symbol) const {
  if (const std::optional<Meaning> spelled = meaning_in_rules_for_shapes(symbol.letter))
    return command_for(*spelled, symbol);
  return look_up(own_alphabet_, symbol).value_or(Command{});
}

}  // namespace lsys
