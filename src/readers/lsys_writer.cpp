#include "readers/lsys_writer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "grammar/setting_table.hpp"
#include "grammar/shapes/base64.hpp"
#include "grammar/text.hpp"
#include "readers/files_beside.hpp"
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

bool lies_in(const std::filesystem::path& folder, const std::string& name,
             const std::string& bytes) {
  try {
    const Reading reading{.document = std::make_shared<const Document>(),
                          .file = folder / "system"};
    return !folder.empty() && *bytes_beside(reading, name) == bytes;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

std::string to_text(const System& system) {
  return suits_lsys(system) ? to_lsys(system) : to_json(system);
}

std::string to_lsys(const System& system, const std::filesystem::path& folder) {
  if (!suits_lsys(system))
    throw InputError("a .lsys file cannot hold '#', ':', '(' or ')' as symbols; save it as .json");
  std::string text = spelled_out(system);
  for (const auto& [name, bytes] : system.files) {
    if (lies_in(folder, name, *bytes)) continue;
    text += fmt::format("\nattachment: {} = {}\n", printable(name), to_base64(*bytes));
    if (text.size() > kMaxFileMebibytes << 20)
      throw InputError(
          fmt::format("with {} in it, a .lsys file would be over {} MiB; save it beside its files",
                      in_quotes(name), kMaxFileMebibytes));
  }
  return text;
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
    if (setting.name() != "name") {
      for (const std::string_view line :
           setting.adds_up ? split(*value, '\n') : std::vector<std::string_view>{*value})
        add(setting.name(), line);
      continue;
    }
    add("name", value->substr(0, value->find('#')));

    for (const auto& [name, number] : system.constants)
      add("define", fmt::format("{} = {}", name, number));
    for (const auto& [name, parameters, body] : system.functions)
      add("define", fmt::format("{}({}) = {}", name, fmt::join(parameters, ", "), body));
  }
  return text + '\n' + rules_as_text(system);
}

}  // namespace lsys
