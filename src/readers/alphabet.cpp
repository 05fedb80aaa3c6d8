#include "readers/alphabet.hpp"

#include <algorithm>

#include "grammar/expression.hpp"
#include "grammar/setting_table.hpp"
#include "grammar/turtles.hpp"
#include "readers/comments.hpp"
#include "readers/rule_syntax.hpp"
#include "readers/text/keys.hpp"

namespace lsys {
namespace {

constexpr std::size_t kMostVariables = 10'000;

void add_symbols(std::string_view word, std::set<char32_t>& symbols) {
  const std::u32string codes = symbols_in(word);
  symbols.insert(codes.begin(), codes.end());
}

std::string_view before_any_comment(std::string_view line) {
  return line.substr(
      0, std::min({line.find(" ;"), line.find(" #"), line.find(" //"), line.find("/*")}));
}

}  // namespace

Alphabet::Alphabet(std::string_view text, std::optional<Turtle> preset) {
  for (const Passage whole : lines_of(text)) {
    const Passage line = trimmed(whole);
    const auto [key, written, value] = setting_of(line);
    note_setting(key, value.text);
    if (line.text.starts_with('#') || (!key.empty() && key != "rules")) continue;
    const std::string_view rule = before_any_comment(without_label(value).text);
    const std::optional<Passage> arrow = first_arrow({rule, 0});
    if (!arrow || is_prose(rule.substr(0, arrow->offset))) continue;
    const std::string_view head = trim(rule.substr(0, arrow->offset));
    // Among several symbols, only a context can be told from a bullet or a quote.
    if (symbols_in(head).size() == 1 || head.find_first_of("<>(", 1) != std::string_view::npos)
      add_symbols(head, named_);
    if (arrow->text != "=" || !is_name(head) || rule.find('(') != std::string_view::npos ||
        rule.find_first_of("0123456789", arrow->offset) == std::string_view::npos)
      note_word(rule);
  }
  turtle_ = preset.value_or(turtle_);
  commands_ = meanings_of({.turtle = turtle_, .parametric = true});
}

void Alphabet::note_setting(std::string_view key, std::string_view value) {
  if (value.starts_with(';') || value.starts_with('#') || value.starts_with("//")) value = "";
  if (key == "premise") turtle_ = Turtle::houdini;
  if (key == "length_factor") turtle_ = Turtle::bourke;
  if (key == "turtle") {
    System named;
    try {
      find_setting(key)->read(named, {first_word(unquoted({value, 0}).text), {}});
      turtle_ = named.turtle;
    } catch (const InputError&) {
      return;  // The reader will say so, with the place.
    }
  }
  if (key == "module" || key == "organ") {
    for (const std::string_view name : split_list(before_any_comment(value)))
      modules_.emplace(name);
  }
  if (key == "surface" || key == "contour") modules_.emplace(first_word(value));
  if (key == "axiom" || key == "premise") note_word(before_any_comment(value));
  if (key == "draw" || key == "move" || key == "ignore" || key == "consider")
    add_symbols(before_any_comment(value), named_);
}

void Alphabet::note_word(std::string_view word) {
  add_symbols(word, used_);
  int depth = 0;
  for (std::size_t at = 0; at < word.size();) {
    const std::string_view name = depth > 0 ? first_word(word.substr(at)) : "";
    if (is_name(name) && variables_.size() < kMostVariables) variables_.emplace(name);
    depth += word[at] == '(' ? 1 : word[at] == ')' ? -1 : 0;
    at += std::max<std::size_t>(name.size(), 1);
  }
}

bool Alphabet::has_module_in(std::string_view text) const {
  return std::ranges::any_of(split_list(text),
                             [&](std::string_view part) { return is_module(first_word(part)); });
}

bool Alphabet::is_only_a_variable(std::string_view name) const {
  const std::u32string codes = symbols_in(name);
  return variables_.contains(name) && !is_module(name) &&
         (codes.size() > 1 || !used_.contains(codes[0]));
}

bool Alphabet::is_symbol(char32_t code) const {
  return turtle_ == Turtle::all || named_.contains(code) || commands_.contains(encode_utf8(code));
}

bool Alphabet::spells(std::string_view text) const {
  const std::u32string codes = symbols_in(text);
  for (std::size_t at = 0; at < codes.size(); ++at) {
    std::size_t module_end = at;
    std::string name;
    for (std::size_t end = at; end < codes.size() && !modules_.empty(); ++end) {
      const auto next = modules_.lower_bound(name += encode_utf8(codes[end]));
      if (next == modules_.end() || !next->starts_with(name)) break;
      if (*next == name) module_end = end + 1;
    }
    const char32_t code = codes[at];
    if (module_end == at && is_letter(code) && !used_.contains(code) && !named_.contains(code))
      return false;
    at = std::max(at + 1, module_end) - 1;
  }
  return true;
}

}  // namespace lsys
