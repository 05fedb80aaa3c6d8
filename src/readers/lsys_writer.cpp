#include "readers/lsys_writer.hpp"

#include <fmt/format.h>

#include "grammar/setting_table.hpp"
#include "grammar/text.hpp"
#include "readers/json_writer.hpp"
#include "readers/rule_list.hpp"

namespace lsys {

namespace {

bool suits_lsys(const System& system) {
  std::string words =
      system.axiom + system.ignore + system.draw.value_or("") + system.move.value_or("");
  for (const Production& rule : system.productions) words += rule.predecessor + rule.successor;
  const bool has_widths = system.turtle == Turtle::cpfg || system.turtle == Turtle::bourke;
  for (std::size_t at = 0; (at = words.find(has_widths ? "#" : "#(", at)) != std::string::npos;)
    words.erase(at, 1);
  return words.find_first_of(system.parametric ? "#:" : "#:()") == std::string::npos;
}

}  // namespace

std::string to_text(const System& system) {
  return suits_lsys(system) ? spelled_out(system) : to_json(system);
}

std::string to_lsys(const System& system) {
  if (suits_lsys(system)) return spelled_out(system);
  throw InputError("a .lsys file cannot hold '#', ':', '(' or ')' as symbols; save it as .json");
}

std::string spelled_out(const System& system) {
  std::string text;
  const auto add = [&](std::string_view key, const auto& value) {
    text += fmt::format("{}: {}\n", key, printable(fmt::format("{}", value)));
  };
  for (const Setting& setting : all_settings()) {
    if (setting.name() == "angle") add("axiom", system.axiom);
    const std::optional<std::string> value = setting.saved(system);
    if (!value) continue;
    add(setting.name(),
        value->substr(0, setting.name() == "name" ? value->find('#') : value->size()));
    if (setting.name() != "name") continue;
    for (const auto& [name, number] : system.constants)
      add("define", fmt::format("{} = {}", name, number));
  }
  return text + '\n' + rules_as_text(system);
}

}  // namespace lsys
