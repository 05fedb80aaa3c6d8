#include "readers/text/keys.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "readers/rule_syntax.hpp"

namespace lsys {
namespace {

/// Each has its usual name first. A '_' also stands for a space.
constexpr std::array kNames{
    "axiom initial omega start start_string start_symbol initiator initial_string initial_state",
    "premise",
    "angle angle_deg delta theta turn_angle turning_angle angle_increment rotation_angle",
    "left_angle",
    "right_angle",
    "iterations num_iters order depth generations iteration levels level recursions "
    "derivation_length",
    "step step_length step_size line_length",
    "rules rule productions production_rules production replacement_rules",
    "variables alphabet",
    "constants",
    "define",
    "module modules",
    "ignore context_ignore",
    "consider",
    "precedence",
    "step_scale step_size_scale",
    "length_factor",
    "width_scale thickness_scale",
    "angle_scale",
    "gravity",
    "width",
    "width_step",
    "randomize_step",
    "randomize_angle",
    "name",
    "variants",
    "turtle",
    "draw",
    "move",
    "plus",
    "heading",
    "stochastic",
    "tropism",
    "color colour",
    "colors colours",
    "background",
    "line_width",
    "min_width",
    "samples",
    "shade",
    "lighting",
    "perspective",
    "palette",
    "camera"};

std::string_view usual_name(const std::string& written) {
  static const auto usual_names = [] {
    std::map<std::string, std::string_view, std::less<>> all;
    for (const char* const names : kNames) {
      for (const std::string_view name : split_list(names)) all.emplace(name, split_list(names)[0]);
    }
    return all;
  }();
  const auto found = usual_names.find(written);
  return found == usual_names.end() ? "" : found->second;
}

Excerpt after_separator(Excerpt rest) {
  return rest.text.starts_with(':') || rest.text.starts_with('=') ? trimmed(rest, 1) : rest;
}

/// The book writes "ω:" for the axiom, "n=5" and "δ=22.5°". Such letters can have rules too.
std::string_view key_of_letter(std::string_view letter, Excerpt line, Excerpt rest) {
  if (letter == "ω" || letter == "w" || letter == "W")
    return rest.text.starts_with(':') && !has_arrow(line.text) ? "axiom" : "";
  const std::string_view value = after_separator(rest).text;
  const std::string_view digits = first_word(value).substr(0, value.find("º"));
  if (value.size() == rest.text.size() || !parse_whole_number(digits)) return "";
  if (letter == "n") return "iterations";
  return letter == "δ" || letter == "θ" || letter == "α" ? "angle" : "";
}

}  // namespace

Setting setting_of(Excerpt line) {
  Setting found{"", line, line};
  std::string written;
  Excerpt rest = line;
  for (int words = 0; words < 3 && !first_word(rest.text).empty(); ++words) {
    const std::string_view word = first_word(rest.text);
    (written += words > 0 ? "_" : "") += ascii_lower(word);
    rest = trimmed(rest, word.size());
    const bool is_letter_alone = words == 0 && word.size() == character_at(word, 0).size;
    const std::string_view key =
        is_letter_alone ? key_of_letter(word, line, rest) : usual_name(written);
    // Inkscape puts units in its labels.
    for (const std::string_view unit : {"(px)", "(%)"})
      rest = rest.text.starts_with(unit) ? trimmed(rest, unit.size()) : rest;
    // "name size" is a name, and "step size: 2" a step.
    const bool is_whole =
        words == 0 || rest.text.empty() || first_word(rest.text).empty() || is_digit(rest.text[0]);
    if (!key.empty() && is_whole) found = {key, line, after_separator(rest)};
  }
  if (found.key == "axiom" && found.value.text.starts_with("→"))
    found.value = trimmed(found.value, std::string_view("→").size());
  const bool is_numbered_rule = found.key == "rules" && without_label(line).offset != line.offset;
  const bool names_a_module =
      found.key != "rules" && found.key != "axiom" && found.key != "name" &&
      found.key != "define" &&
      (found.value.text.starts_with("->") || found.value.text.starts_with("→"));
  return is_numbered_rule || names_a_module ? Setting{"", line, line} : found;
}

std::vector<Setting> split_settings(const Setting& first) {
  constexpr std::size_t kLongestSetting = 200;
  std::vector<Setting> settings{first};
  const Excerpt line = first.line;
  if (first.key == "name" || first.key == "define") return settings;
  for (std::size_t at = 0; (at = line.text.find_first_of(",;", at)) != std::string_view::npos;) {
    const Setting next = setting_of(trimmed(line, at + 1, at + kLongestSetting));
    const std::string_view before_value =
        trim(next.line.text.substr(0, next.value.offset - next.line.offset));
    const bool is_plainly_one = before_value.ends_with(':') || before_value.ends_with('=') ||
                                !holds_symbols(settings.back().key);
    // Among rules, "n=1" is one.
    const bool may_be_a_rule =
        settings.back().key == "rules" && first_word(next.line.text).size() <= 2;
    if (!next.key.empty() && is_plainly_one && !may_be_a_rule) {
      settings.back() = setting_of(trimmed(line, settings.back().line.offset - line.offset, at));
      settings.push_back(
          {next.key, trimmed(line, at + 1), trimmed(line, next.value.offset - line.offset)});
    }
    ++at;
  }
  return settings;
}

bool holds_symbols(std::string_view key) {
  constexpr std::array kKeys{"",         "axiom", "premise", "rules",     "ignore",
                             "consider", "draw",  "move",    "variables", "constants"};
  return std::ranges::count(kKeys, key) > 0;
}

}  // namespace lsys
