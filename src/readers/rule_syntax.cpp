#include "readers/rule_syntax.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "grammar/expression.hpp"
#include "grammar/settings.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

/// The characters outside parentheses, without spaces.
struct Skeleton {
  std::u32string codes;
  std::vector<std::uint32_t> starts;
  std::vector<std::uint32_t> ends;

  Skeleton(std::string_view text, bool has_parentheses) {
    const std::size_t last_close = text.rfind(')');
    std::size_t depth = 0;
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
    }
  }
};

/// Indices into a skeleton.
struct Arrow {
  std::size_t begin;
  std::size_t end;
};

std::optional<Arrow> find_arrow(const Skeleton& skeleton) {
  const std::u32string& codes = skeleton.codes;
  for (const bool allows_spaces : {false, true}) {
    for (std::size_t at = 1; at < codes.size(); ++at) {
      for (const std::u32string_view arrow : {U"-->", U"->", U"=>", U"→", U"⟶", U"⇒", U"-→"}) {
        if (codes.compare(at, arrow.size(), arrow) != 0) continue;
        const std::size_t end = at + arrow.size();
        const bool is_joined =
            std::equal(&skeleton.ends[at], &skeleton.ends[end - 1], &skeleton.starts[at] + 1);
        // In "F=F->2", the successor holds what looks like an arrow.
        if (at > 1 && codes[1] == '=') return Arrow{1, 2};
        if (is_joined || allows_spaces) return Arrow{at, end};
      }
    }
  }
  // A condition may compare with '=', so the last lone one is the arrow.
  for (std::size_t at = codes.size(); at-- > 1;) {
    const bool is_lone =
        codes[at] == '=' && (at == 1 || !is_one_of(codes[at - 1], U"<>=!")) && codes[at + 1] != '=';
    if (is_lone) return codes[1] == '=' ? Arrow{1, 2} : Arrow{at, at + 1};
  }
  return std::nullopt;
}

Excerpt unless_star(Excerpt part) {
  return part.text == "*" || part.text == "∗" ? Excerpt{"", part.offset} : part;
}

std::string rule_as_text(const Production& rule, bool is_choice) {
  const auto unless_empty = [](const char* before, const std::string& text, const char* after) {
    return text.empty() ? "" : before + printable(text) + after;
  };
  return unless_empty("", rule.left, " < ") + printable(rule.predecessor) +
         unless_empty(" > ", rule.right, "") + unless_empty(" : ", rule.condition, "") + " -> " +
         printable(rule.successor) + (is_choice ? " : " + format_parameter(rule.weight) : "") +
         '\n';
}

}  // namespace

Excerpt trimmed(Excerpt excerpt, std::size_t from, std::size_t to) {
  const std::string_view part = trim(excerpt.text.substr(from, to - from));
  return {part, excerpt.offset + static_cast<std::size_t>(part.data() - excerpt.text.data())};
}

Excerpt unquoted(Excerpt value) {
  for (const auto& [open, close] :
       {std::pair<std::string_view, std::string_view>{"\"", "\""}, {"“", "”"}}) {
    if (value.text.size() >= open.size() + close.size() && value.text.starts_with(open) &&
        value.text.ends_with(close)) {
      return trimmed(value, open.size(), value.text.size() - close.size());
    }
  }
  return value;
}

bool has_arrow(std::string_view text) { return find_arrow(Skeleton(text, true)).has_value(); }

void add_rule(System& system, SourceMap& source, const std::shared_ptr<const Document>& document,
              Excerpt written) {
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
  const auto keep = [&](Excerpt part, std::string& field) {
    field = part.text;
    source.add(rule.predecessor, field, document, part.offset);
  };
  keep(between(symbol, greater), rule.predecessor);
  if (less < colon) keep(unless_star(between(0, less)), rule.left);
  if (greater < colon) keep(unless_star(between(greater + 1, colon)), rule.right);
  if (colon < arrow->begin) keep(unless_star(between(colon + 1, arrow->begin)), rule.condition);
  keep(unquoted(between(arrow->end, weight_colon)), rule.successor);
  if (rule.predecessor.empty())
    throw InputError(document->point_at(written.offset, "this rule names no symbol to rewrite"));

  rule.weighted = weight_colon < codes.size();
  if (rule.weighted) {
    const Excerpt weight = unquoted(between(weight_colon + 1, codes.size()));
    document->locating(weight.offset, [&] {
      rule.weight = checked_weight(evaluate_constant(weight.text, weight.offset, scope_of(system)));
    });
  }
  system.productions.push_back(std::move(rule));
}

std::string rules_as_text(const System& system) {
  std::map<std::string, int> uses;
  for (const Production& rule : system.productions) ++uses[rule.predecessor];
  std::string text;
  for (const Production& rule : system.productions) {
    text += rule_as_text(rule, rule.weighted && (uses[rule.predecessor] > 1 || rule.weight != 1));
  }
  return text;
}

}  // namespace lsys
