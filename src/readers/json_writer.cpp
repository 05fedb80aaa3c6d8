#include "readers/json_writer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "grammar/setting_table.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

struct Members {
  std::vector<std::string> lines;

  void add(std::string_view key, const auto& json) {
    lines.push_back(fmt::format("{}: {}", json_string(key), json));
  }
};

std::string rules_as_json(const std::vector<Production>& productions) {
  std::vector<std::vector<const Production*>> groups;
  for (const Production& production : productions) {
    auto group = std::find_if(groups.begin(), groups.end(), [&](const auto& known) {
      return known[0]->predecessor == production.predecessor;
    });
    // Such a rule never fires, but in a list of alternatives it would.
    if (group != groups.end() && !(production.weighted && group->front()->weighted)) continue;
    (group != groups.end() ? *group : groups.emplace_back()).push_back(&production);
  }
  Members rules;
  for (const auto& group : groups) {
    std::vector<std::string> options;
    options.reserve(group.size());
    for (const Production* one : group) {
      options.push_back(
          fmt::format(R"({{"p": {}, "e": {}}})", one->weight, json_string(one->successor)));
    }
    rules.add(group[0]->predecessor, group.size() == 1
                                         ? json_string(group[0]->successor)
                                         : fmt::format("[{}]", fmt::join(options, ", ")));
  }
  return fmt::format("{{\n    {}\n  }}", fmt::join(rules.lines, ",\n    "));
}

}  // namespace

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (std::size_t at = 0; at < text.size();) {
    const Character character = character_at(text, at);
    const char32_t code = character.code;
    if (code < 0x20 || (code >= 0x7F && code < 0xA0)) {
      quoted += fmt::format("\\u{:04x}", static_cast<unsigned>(code));
    } else {
      quoted += (code == '"' || code == '\\' ? "\\" : "") + encode_utf8(code);
    }
    at += character.size;
  }
  return quoted + '"';
}

std::string to_json(const System& system) {
  const auto is_beyond_json = [&](const Production& rule) {
    return !(rule.left + rule.right + rule.condition + rule.odds).empty() ||
           (system.parametric &&
            (rule.predecessor + rule.successor).find('(') != std::string::npos);
  };
  const bool has_more_rules =
      !system.decomposition.productions.empty() || !system.homomorphism.productions.empty();
  const bool has_definitions = !system.functions.empty() || !system.surfaces.empty() ||
                               !system.contours.empty() || !system.textures.empty() ||
                               !system.pulls.empty() || !system.organs.empty() ||
                               system.has_single_parameters;
  if (has_definitions || system.tropism || has_more_rules || !system.modules.empty() ||
      system.defaults != TurtleDefaults{} || is_beyond_json({"", system.axiom}) ||
      std::any_of(system.productions.begin(), system.productions.end(), is_beyond_json)) {
    throw InputError("JSON holds only plain rules and their settings; save it as .lsys");
  }
  Members members;
  Members style;
  for (const Setting& setting : all_settings()) {
    if (setting.name() == "angle") members.add("initial", json_string(system.axiom));
    const std::optional<std::string> value = setting.saved(system);
    if (!value || setting.json.place == Setting::Json::Place::none) continue;
    const bool is_of_style = setting.json.place == Setting::Json::Place::style;
    (is_of_style ? style : members)
        .add(setting.json_names()[0],
             setting.is_number() && !is_of_style ? *value : json_string(*value));
  }
  if (!style.lines.empty())
    members.add("style", fmt::format("{{{}}}", fmt::join(style.lines, ", ")));
  members.add("rules", rules_as_json(system.productions));
  return fmt::format("{{\n  {}\n}}\n", fmt::join(members.lines, ",\n  "));
}

}  // namespace lsys
