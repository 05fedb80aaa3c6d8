#include "readers/lsys_writer.hpp"

#include <fmt/format.h>

#include "grammar/settings.hpp"
#include "grammar/text.hpp"
#include "readers/rule_syntax.hpp"

namespace lsys {

std::string to_lsys(const System& system) {
  std::string words =
      system.axiom + system.ignore + system.draw.value_or("") + system.move.value_or("");
  for (const Production& rule : system.productions) words += rule.predecessor + rule.successor;
  if (words.find_first_of(system.parametric ? "#:" : "#:()") != std::string::npos) {
    throw InputError("a .lsys file cannot hold '#', ':', '(' or ')' as symbols; save it as .json");
  }
  std::string text;
  const auto add = [&](std::string_view key, const auto& value) {
    text += fmt::format("{}: {}\n", key, printable(fmt::format("{}", value)));
  };
  add("name", system.name.substr(0, system.name.find('#')));
  for (const auto& [name, value] : system.constants)
    add("define", fmt::format("{} = {}", name, value));
  add("axiom", system.axiom);
  add("angle", system.angle);
  add("iterations", system.iterations);
  if (system.variants > 0) add("variants", system.variants);
  add("turtle", name_of(system.turtle));
  if (system.draw) add("draw", *system.draw);
  if (system.move) add("move", *system.move);
  add("plus", name_of(system.plus));
  add("heading", system.heading);
  add("step", system.step);
  if (!system.ignore.empty()) add("ignore", system.ignore);
  if (system.tropism) add("tropism", fmt::format("{}", fmt::join(*system.tropism, " ")));
  for (const auto& [key, value] : style_settings(system.style)) add(key, value);
  return text + '\n' + rules_as_text(system);
}

}  // namespace lsys
