#include "readers/text/keys.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "grammar/setting_table.hpp"
#include "readers/comments.hpp"
#include "readers/rule_syntax.hpp"

namespace lsys {
namespace {

/// The keys that are no settings: words, and those of other programs' layouts. As in
/// Setting::names.
constexpr std::array kOtherKeys{
    "axiom initial omega start start_string start_symbol initiator initial_string initial_state "
    "initial_word starting_string starting_axiom axiome axioma assioma",
    "premise",
    "rules rule productions production_rules production replacement_rules production_rule "
    "rewriting_rules rewrite_rules règle règles regla reglas regra regras regel regeln regole",
    "variables alphabet",
    "constants",
    "define",
    "left_angle",
    "right_angle",
    "randomize_step",
    "randomize_angle"};

std::string_view usual_name(const std::string& written) {
  static const auto usual_names = [] {
    std::map<std::string, std::string_view, std::less<>> all;
    const auto add = [&](std::string_view names) {
      for (const std::string_view name : split_list(names)) all.emplace(name, split_list(names)[0]);
    };
    std::ranges::for_each(kOtherKeys, add);
    std::ranges::for_each(all_settings(), add, &Setting::names);
    return all;
  }();
  const auto found = usual_names.find(written);
  return found == usual_names.end() ? "" : found->second;
}

Passage after_separator(Passage rest) {
  for (const std::string_view sign : {":=", ":", "=", "is "}) {
    if (rest.text.starts_with(sign)) return trimmed(rest, sign.size());
  }
  return rest;
}

/// The book writes "ω:" for the axiom, "n=5" and "δ=22.5°". Such letters can have rules too.
std::string_view key_of_letter(std::string_view letter, Passage line, Passage rest) {
  if (letter == "ω" || letter == "w" || letter == "W")
    return rest.text.starts_with(':') && !has_arrow(line.text) ? "axiom" : "";
  const std::string_view value = after_separator(rest).text;
  const std::string_view digits = first_word(value).substr(0, value.find("º"));
  if (value.size() == rest.text.size() || !parse_whole_number(digits)) return "";
  if (letter == "n") return "iterations";
  return letter == "δ" || letter == "θ" || letter == "α" ? "angle" : "";
}

/// After a key for a number, with no sign: as in "turn left by 90 degrees", or "Step 2: F+F".
bool goes_on_as_no_value(std::string_view key, Passage rest) {
  const Setting* const setting = find_setting(key);
  if (setting == nullptr || !setting->is_number()) return false;
  const std::string_view word = first_word(rest.text);
  return parse_whole_number(word) ? trimmed(rest, word.size()).text.starts_with(':')
                                  : is_prose(word) && split_list(rest.text).size() > 1 &&
                                        rest.text.find_first_of("*/+(") == std::string_view::npos;
}

}  // namespace

WrittenSetting setting_of(Passage line) {
  const std::size_t digits = std::min(line.text.find_first_not_of("0123456789."), line.text.size());
  if (digits > 0 && is_digit(line.text[0]) && line.text.substr(digits).starts_with("°"))
    return {"angle", line, line};
  WrittenSetting found{"", line, line};
  std::string written;
  Passage rest = line;
  for (int words = 0; words < 3 && !first_word(rest.text).empty(); ++words) {
    const std::string_view word = first_word(rest.text);
    (written += words > 0 ? "_" : "") += ascii_lower(word);
    rest = trimmed(rest, word.size());
    const bool is_letter_alone = words == 0 && word.size() == character_at(word, 0).size;
    const std::string_view key =
        is_letter_alone ? key_of_letter(word, line, rest) : usual_name(written);
    // Forms put units in their labels.
    for (const std::string_view unit : {"(px)", "(%)", "(°)", "(deg)", "(degrees)"})
      rest = rest.text.starts_with(unit) ? trimmed(rest, unit.size()) : rest;
    // "name size" is a name, and "step size: 2" a step.
    const bool is_whole =
        words == 0 || rest.text.empty() || first_word(rest.text).empty() || is_digit(rest.text[0]);
    if (key.empty() || !is_whole) continue;
    const bool has_arrow_for_sign =
        key == "axiom" && (rest.text.starts_with("-> ") || rest.text.starts_with("=> "));
    found = {key, line, has_arrow_for_sign ? trimmed(rest, 2) : after_separator(rest)};
    if (found.value.offset == rest.offset && goes_on_as_no_value(key, rest))
      found = {"", line, line};
  }
  if (ascii_lower(first_word(line.text)) == "seed") {  // With a number, it is that of the draws.
    const Passage value = after_separator(trimmed(line, 4));
    if (value.offset > trimmed(line, 4).offset && !has_arrow(value.text) &&
        !value.text.starts_with('>') &&
        !is_digit(first_word(value.text).empty() ? '-' : value.text[0]))
      return {"axiom", line, value};
  }
  // As in "Angle: δ = 35°".
  const std::string_view letter = first_word(found.value.text);
  if (const Passage rest = trimmed(found.value, letter.size());
      !found.key.empty() && key_of_letter(letter, found.value, rest) == found.key &&
      found.key != "axiom")
    found.value = after_separator(rest);
  if (found.key == "axiom" && found.value.text.starts_with("→"))
    found.value = trimmed(found.value, std::string_view("→").size());
  const bool is_numbered_rule = found.key == "rules" && without_label(line).offset != line.offset;
  const bool names_a_module =
      found.key != "rules" && found.key != "axiom" && found.key != "name" &&
      found.key != "define" &&
      (found.value.text.starts_with("->") || found.value.text.starts_with("→"));
  return is_numbered_rule || names_a_module ? WrittenSetting{"", line, line} : found;
}

std::optional<std::size_t> commented_setting(std::string_view text, std::string_view key) {
  for (const Passage whole : lines_of(text)) {
    const Passage line = trimmed(whole);
    const std::size_t marks = line.text.find_first_not_of("#/;%");
    if (marks == 0 || marks == std::string_view::npos) continue;
    const WrittenSetting setting = setting_of(trimmed(line, marks));
    if (setting.key == key && !setting.value.text.empty() &&
        !is_prose(first_word(setting.value.text)))
      return line.offset;
  }
  return std::nullopt;
}

bool holds_symbols(std::string_view key) {
  const Setting* const setting = find_setting(key);
  constexpr std::array kKeys{"", "axiom", "premise", "rules", "variables", "constants"};
  return setting != nullptr ? setting->form == Setting::Form::symbols
                            : std::ranges::count(kKeys, key) > 0;
}

bool holds_colours(std::string_view key) {
  const Setting* const setting = find_setting(key);
  return setting != nullptr && setting->form == Setting::Form::colours;
}

}  // namespace lsys
