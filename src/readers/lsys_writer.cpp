#include "readers/lsys_writer.hpp"

#include <fmt/format.h>

#include "grammar/settings.hpp"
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
  add("name", system.name.substr(0, system.name.find('#')));
  for (const auto& [name, value] : system.constants)
    add("define", fmt::format("{} = {}", name, value));
  if (!system.modules.empty()) add("module", fmt::format("{}", fmt::join(system.modules, " ")));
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
  if (system.consider) add("consider", *system.consider);
  if (system.precedence == Precedence::order) add("precedence", "order");
  const auto add_default = [&](std::string_view key, double TurtleDefaults::*field) {
    if (system.defaults.*field != TurtleDefaults{}.*field) add(key, system.defaults.*field);
  };
  add_default("step_scale", &TurtleDefaults::step_scale);
  add_default("width_scale", &TurtleDefaults::width_scale);
  add_default("angle_scale", &TurtleDefaults::angle_scale);
  add_default("gravity", &TurtleDefaults::gravity);
  add_default("width_step", &TurtleDefaults::width_step);
  if (system.defaults.width > 0)
    add("width", fmt::format("{}{}", system.defaults.width,
                             system.defaults.has_pixel_widths ? " pixels" : ""));
  if (system.tropism) add("tropism", fmt::format("{}", fmt::join(*system.tropism, " ")));
  for (const auto& [key, value] : style_settings(system.style)) add(key, value);
  return text + '\n' + rules_as_text(system);
}

}  // namespace lsys
