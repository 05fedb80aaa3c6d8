#include "readers/rule_syntax.hpp"

#include <algorithm>
#include <vector>

#include "grammar/expression.hpp"
#include "grammar/limits.hpp"
#include "grammar/text.hpp"
#include "readers/comments.hpp"

namespace lsys {
namespace {

/// The end of the local variables' block that opens at `at`, or `at` where none does.
std::size_t end_of_locals(std::string_view text, std::size_t at) {
  std::size_t end = text.find_first_of("{}", at + 1);
  // Only an `if` or a loop has braces within it, and a ')' or a word comes before those.
  for (int depth = 0; end != std::string_view::npos && (text[end] == '{' || depth > 0);
       end = text.find_first_of("{}", end + 1)) {
    const std::string_view before = trim(text.substr(at, end - at));
    if (text[end] == '{' && !before.ends_with(')') && !before.ends_with("else") &&
        !before.ends_with("do"))
      return at;
    depth += text[end] == '{' ? 1 : -1;
  }
  if (end == std::string_view::npos) return at;
  const std::string_view inside = text.substr(at + 1, end - at - 1);
  const std::string_view statement = trim(inside);
  const bool assigns = end_of_name(statement) > 0 && inside.find('=') != std::string_view::npos;
  return assigns ? end : at;
}

/// The characters outside parentheses and blocks of local variables, without spaces.
struct Skeleton {
  std::u32string codes;
  std::vector<std::uint32_t> starts;
  std::vector<std::uint32_t> ends;

  Skeleton(std::string_view text, bool has_parentheses) {
    const std::size_t last_close = text.rfind(')');
    std::size_t depth = 0;
    bool has_colon = false;
    for (std::size_t at = 0; at < text.size();) {
      const auto [code, size, valid] = character_at(text, at);
      at += size;
      // An unclosed '(' must not hide the arrow, so that its own error is the one reported.
      const bool opens = has_parentheses && code == '(' && last_close != std::string_view::npos &&
                         at <= last_close;
      if (depth == 0 && !is_space(code)) {
        codes += is_dash(code) ? U'-' : code;
        starts.push_back(static_cast<std::uint32_t>(at - size));
        ends.push_back(static_cast<std::uint32_t>(at));
      }
      if (opens) ++depth;
      if (code == ')' && depth > 0) --depth;
      has_colon |= code == ':';
      if (code == '{' && has_colon) at = std::max(at, end_of_locals(text, at - 1));
    }
  }
};

/// Indices into a skeleton.
struct Arrow {
  std::size_t begin;
  std::size_t end;
};

/// The arrow other than '=' that starts at `at`, if any.
std::optional<Arrow> arrow_at(const Skeleton& skeleton, std::size_t at) {
  const std::u32string& codes = skeleton.codes;
  if (codes[at] < 0x80 && !is_one_of(codes[at], U"-=|:")) return std::nullopt;
  // In "A<|->F", the bar is the predecessor.
  const bool follows_symbol = at == 1 || codes[at - 1] == ')';
  for (const std::u32string_view arrow : {U"|-->", U"|->", U"::=", U"==>", U"--->"}) {
    if (follows_symbol && codes.compare(at, arrow.size(), arrow) == 0 &&
        skeleton.ends[at] == skeleton.starts[at + 1])
      return Arrow{at, at + arrow.size()};
  }
  for (const std::u32string_view arrow : {U"-->", U"->", U"=>", U"-→"}) {
    if (codes.compare(at, arrow.size(), arrow) == 0) return Arrow{at, at + arrow.size()};
  }
  if (is_one_of(codes[at], U"→⟶⇒↦⟼⟹➔➜➝➞⇨⇾⭢")) return Arrow{at, at + 1};
  return std::nullopt;
}

bool is_joined(const Skeleton& skeleton, Arrow arrow) {
  return std::equal(&skeleton.ends[arrow.begin], &skeleton.ends[arrow.end - 1],
                    &skeleton.starts[arrow.begin] + 1);
}

bool is_lone_equals(const std::u32string& codes, std::size_t at) {
  return codes[at] == '=' && (at == 1 || !is_one_of(codes[at - 1], U"<>=!")) &&
         codes[at + 1] != '=';
}

std::optional<Arrow> find_arrow(const Skeleton& skeleton) {
  const std::u32string& codes = skeleton.codes;
  for (const bool allows_spaces : {false, true}) {
    for (std::size_t at = 1; at < codes.size(); ++at) {
      const auto arrow = arrow_at(skeleton, at);
      // In "F=F->2", the successor holds what looks like an arrow.
      if (arrow && at > 1 && codes[1] == '=') return Arrow{1, 2};
      if (arrow && (allows_spaces || is_joined(skeleton, *arrow))) return arrow;
    }
  }
  // A condition may compare with '=', so the last lone one is the arrow.
  for (std::size_t at = codes.size(); at-- > 1;) {
    if (is_lone_equals(codes, at)) return codes[1] == '=' ? Arrow{1, 2} : Arrow{at, at + 1};
  }
  return std::nullopt;
}

/// All of one kind: the first says whether they are '=' signs.
std::vector<Arrow> all_arrows(const Skeleton& skeleton) {
  const std::u32string& codes = skeleton.codes;
  std::vector<Arrow> arrows;
  for (std::size_t at = 1; at < codes.size(); ++at) {
    const auto arrow = arrow_at(skeleton, at);
    if (arrow && is_joined(skeleton, *arrow)) at = arrows.emplace_back(*arrow).end;
  }
  if (!arrows.empty() && (arrows[0].begin == 1 || codes[1] != '=')) return arrows;
  arrows.clear();
  for (std::size_t at = 1; at < codes.size(); ++at) {
    if (is_lone_equals(codes, at)) arrows.push_back({at, at + 1});
  }
  return arrows;
}

/// Where in the skeleton the rule of `arrow` starts, if it is another than that of `before`.
std::optional<std::size_t> start_of_rule(const Skeleton& skeleton, Arrow before, Arrow arrow,
                                         bool follows_colon) {
  const std::u32string_view between =
      std::u32string_view(skeleton.codes).substr(before.end, arrow.begin - before.end);
  if (between.size() < 2) return std::nullopt;
  const std::size_t separator = between.find_last_of(U",;", between.size() - 2);
  if (separator != std::u32string_view::npos) {
    const std::u32string_view head = between.substr(separator + 1);
    const std::u32string_view symbols = head.substr(0, head.find(':'));
    const bool is_head =
        symbols.size() == 1 || symbols.find_first_of(U"+-[]") == std::u32string_view::npos;
    if (is_head) return before.end + separator + 1;
  }
  const std::size_t last = arrow.begin - 1;
  const bool stands_alone = is_letter(between.back()) &&
                            skeleton.starts[last] > skeleton.ends[last - 1] &&
                            between[between.size() - 2] != '(';
  return stands_alone && !follows_colon ? std::optional(last) : std::nullopt;
}

/// The end of the rule in parentheses or quotes that `text` starts with, or 0.
std::size_t end_of_wrapped_rule(std::string_view text) {
  if (is_rule_for_first_symbol(text)) return 0;
  std::size_t end = 0;
  if (text.starts_with('"')) end = text.find('"', 1) + 1;
  for (std::size_t at = 0, depth = 0; text.starts_with('(') && at < text.size() && end == 0; ++at) {
    depth += text[at] == '(' ? 1 : 0;
    if (text[at] == ')' && --depth == 0) end = at + 1;
  }
  return end > 2 && has_arrow(text.substr(1, end - 2)) ? end : 0;
}

void read_weight(const System& system, Passage weight, Production& rule) {
  try {
    rule.weight = checked_weight(evaluate_constant(weight.text, weight.offset, scope_of(system)));
  } catch (const TextFault&) {
    // It may take the rule's own names, or the generation. If not, the grammar will say so.
    const std::string head = rule.left + rule.predecessor + rule.right + rule.condition;
    const bool may_vary = head.find_first_of("({") != std::string::npos ||
                          system.turtle == Turtle::houdini ||
                          weight.text.find("generation") != std::string_view::npos;
    if (!may_vary || weight.text.empty()) throw;
    rule.odds = weight.text;
  }
}

Passage unless_star(Passage part) {
  return part.text == "*" || part.text == "∗" ? Passage{"", part.offset} : part;
}

}  // namespace

Passage unquoted(Passage value) {
  for (const auto& [open, close] :
       {std::pair<std::string_view, std::string_view>{"\"", "\""}, {"“", "”"}}) {
    if (value.text.size() >= open.size() + close.size() && value.text.starts_with(open) &&
        value.text.ends_with(close)) {
      return trimmed(value, open.size(), value.text.size() - close.size());
    }
  }
  return value;
}

bool is_rule_for_first_symbol(std::string_view text) {
  constexpr std::size_t kLongestHead = 200;
  const auto arrow = find_arrow(Skeleton(text.substr(0, kLongestHead), false));
  return arrow && arrow->begin == 1;
}

std::optional<Passage> first_arrow(Passage rules) {
  const Skeleton skeleton(rules.text, true);
  const std::vector<Arrow> arrows = all_arrows(skeleton);
  if (arrows.empty()) return std::nullopt;
  return trimmed(rules, skeleton.starts[arrows[0].begin], skeleton.ends[arrows[0].end - 1]);
}

std::size_t length_of_arrow(std::string_view text) {
  constexpr std::size_t kLongestArrow = 12;
  const std::string rule = 'F' + std::string(text.substr(0, kLongestArrow));
  const std::optional<Passage> arrow = first_arrow({rule, 0});
  return arrow && arrow->offset == 1 ? arrow->text.size() : 0;
}

std::optional<Passage> weak_arrow_of(Passage rule) {
  const Skeleton skeleton(rule.text, true);
  const std::u32string& codes = skeleton.codes;
  const std::size_t at = codes.size() > 1 && codes[1] == '(' ? 2 : 1;
  if (codes.size() < at + 2 || !is_letter(codes[0]) || !is_one_of(codes[at], U":>") ||
      is_digit(codes[at + 1]) || find_arrow(skeleton) ||
      is_prose(rule.text.substr(skeleton.ends[at])))
    return std::nullopt;
  return trimmed(rule, skeleton.starts[at], skeleton.ends[at]);
}

std::u32string symbols_in(std::string_view word) { return Skeleton(word, true).codes; }

bool has_arrow(std::string_view text) { return find_arrow(Skeleton(text, true)).has_value(); }

std::vector<Passage> split_rules(Passage line, bool has_parameters) {
  std::vector<Passage> rules;
  const auto is_separator = [](char byte) { return byte == ',' || byte == ';'; };
  while (const std::size_t end = end_of_wrapped_rule(line.text)) {
    rules.push_back(trimmed(line, 1, end - 1));
    line = trimmed(line, end);
    if (!line.text.empty() && is_separator(line.text[0])) line = trimmed(line, 1);
    if (line.text.empty()) return rules;
  }
  const Skeleton skeleton(line.text, has_parameters);
  const std::vector<Arrow> arrows = all_arrows(skeleton);
  std::size_t first = 0;  // In the skeleton.
  const auto add = [&](std::size_t end, bool has_others) {
    Passage rule = trimmed(line, first == 0 ? 0 : skeleton.starts[first], end);
    if (has_others && is_separator(rule.text.back())) rule = trimmed(rule, 0, rule.text.size() - 1);
    rules.push_back(rule);
  };
  std::size_t colon = skeleton.codes.find(':');
  for (std::size_t i = 1; i < arrows.size(); ++i) {
    if (colon < first) colon = skeleton.codes.find(':', first);
    // After a colon, a '=' may compare.
    const bool may_compare = colon < arrows[i].begin && skeleton.codes[arrows[i].end - 1] == '=';
    if (const auto start = start_of_rule(skeleton, arrows[i - 1], arrows[i], may_compare)) {
      add(skeleton.starts[*start], true);
      first = *start;
    }
  }
  add(std::string_view::npos, first > 0);
  return rules;
}

Passage without_label(Passage rule) {
  const std::string_view word = first_word(rule.text);
  const std::string stem = ascii_lower(word.substr(0, word.find_first_of("0123456789")));
  // "rule1 -> F" may be the rule of a module of that name.
  const bool is_spelled_out =
      (stem == "rule" || stem == "production") &&
      (stem.size() == word.size() || has_arrow(trimmed(rule, word.size()).text));
  const Passage numbered = trimmed(rule, is_spelled_out ? stem.size() : 0);
  if (const std::string_view digits = first_word(numbered.text); parse_whole_number(digits)) {
    const Passage rest = trimmed(numbered, digits.size());
    if (is_spelled_out)
      return trimmed(rest, rest.text.starts_with(':') || rest.text.starts_with('=') ? 1 : 0);
    if ((rest.text.starts_with(". ") || rest.text.starts_with(") ")) &&
        has_arrow(rest.text.substr(2)))
      return trimmed(rest, 2);
  }
  const std::size_t colon = rule.text.substr(0, 32).find(':');
  if (colon == std::string_view::npos) return rule;
  const std::string label = ascii_lower(trim(rule.text.substr(0, colon)));
  const Passage rest = trimmed(rule, colon + 1);
  for (const std::string_view start : {"rule", "production", "p", "r"}) {
    if (!label.starts_with(start)) continue;
    std::string_view number = trim(std::string_view(label).substr(start.size()));
    const bool is_lettered =
        start.size() > 1 && number.size() == 1 && label.size() > start.size() + 1;
    if (number.starts_with('_') &&
        is_letter(first_word(rest.text).size() == 1 ? rest.text[0] : ' ') &&
        is_rule_for_first_symbol(rest.text))
      number.remove_prefix(1);
    const bool is_subscript = number.starts_with("\xE2\x82");
    // The book has "p : F → FF", where a condition would take more than a capital.
    const bool is_lone_p = label == "p" && rest.text.starts_with("F") &&
                           first_word(rest.text).size() == 1 &&
                           rest.text.find("→") != std::string_view::npos;
    if (parse_whole_number(number) || is_subscript || is_lettered || is_lone_p) return rest;
  }
  return rule;
}

bool holds_symbol(std::string_view word, char32_t symbol) {
  return is_one_of(symbol, symbols_in(word));
}

Production read_rule(const System& system, SourceMap& source,
                     const std::shared_ptr<const Document>& document, Passage written) {
  const Skeleton skeleton(written.text, system.parametric);
  const std::u32string& codes = skeleton.codes;
  const auto arrow = find_arrow(skeleton);
  if (!arrow) {
    throw InputError(
        document->point_at(written.offset + (codes.size() > 1 ? skeleton.starts[1] : 0),
                           "expected '->' or '=', as in F -> F+F"));
  }
  const auto find = [&](char32_t code, std::size_t from, std::size_t to) {
    return std::min(codes.find(code, from), to);
  };
  // The text of characters `first` up to `end` of the skeleton, with what their parentheses hold.
  const auto between = [&](std::size_t first, std::size_t end) {
    return trimmed(written, first > 0 ? skeleton.ends[first - 1] : 0,
                   end < codes.size() ? skeleton.starts[end] : written.text.size());
  };
  const std::size_t colon = find(':', 1, arrow->begin);
  const std::size_t less = find('<', 1, colon);
  const std::size_t symbol = less < colon ? less + 1 : 0;
  const std::size_t greater = find('>', symbol + 1, colon);
  const std::size_t weight_colon = find(':', arrow->end, codes.size());

  Production rule{std::string(between(symbol, greater).text)};
  const auto keep = [&](Passage part, std::string& field) {
    field = part.text;
    source.add(rule.predecessor, field, document, part.offset);
  };
  keep(between(symbol, greater), rule.predecessor);
  if (less < colon) keep(unless_star(between(0, less)), rule.left);
  if (greater < colon) keep(unless_star(between(greater + 1, colon)), rule.right);
  if (colon < arrow->begin) keep(unless_star(between(colon + 1, arrow->begin)), rule.condition);
  const Passage successor = between(arrow->end, weight_colon);
  keep(system.turtle == Turtle::houdini ? successor : unquoted(successor), rule.successor);
  if (rule.predecessor.empty())
    throw InputError(document->point_at(written.offset, "this rule names no symbol to rewrite"));

  rule.weighted = weight_colon < codes.size();
  if (rule.weighted) {
    const Passage weight = unquoted(between(weight_colon + 1, codes.size()));
    document->locating(weight.offset, [&] { read_weight(system, weight, rule); });
    if (!rule.odds.empty()) keep(weight, rule.odds);
  }
  return rule;
}

std::string rule_as_text(const Production& rule, bool is_choice) {
  const auto unless_empty = [](const char* before, const std::string& text, const char* after) {
    return text.empty() ? "" : before + printable(text) + after;
  };
  return unless_empty("", rule.left, " < ") + printable(rule.predecessor) +
         unless_empty(" > ", rule.right, "") + unless_empty(" : ", rule.condition, "") + " -> " +
         printable(rule.successor) +
         (!rule.odds.empty() ? " : " + printable(rule.odds)
          : is_choice        ? " : " + format_parameter(rule.weight)
                             : "") +
         '\n';
}

}  // namespace lsys
