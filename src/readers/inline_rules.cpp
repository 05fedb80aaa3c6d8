#include "readers/inline_rules.hpp"

#include <algorithm>
#include <memory>
#include <set>

#include "grammar/text.hpp"
#include "readers/rule_list.hpp"

namespace lsys {
namespace {

/// Typed parentheses hold parameters, unless the system already uses them as symbols.
void allow_parameters(System& system) {
  const auto has_parenthesis = [](const std::string& word) {
    return word.find_first_of("()") != std::string::npos;
  };
  system.parametric |= !has_parenthesis(system.axiom) &&
                       std::none_of(system.productions.begin(), system.productions.end(),
                                    [&](const Production& rule) {
                                      return has_parenthesis(rule.predecessor + rule.successor);
                                    });
}

std::string rewritten_symbol(const System& system, const Production& rule) {
  const std::string_view symbol =
      trim(std::string_view(rule.predecessor).substr(0, rule.predecessor.find('(', 1)));
  return system.turtle == Turtle::fractint ? ascii_lower(symbol) : std::string(symbol);
}

}  // namespace

void set_axiom(System& system, const std::string& text, const std::string& origin) {
  if (text.find('(') != std::string::npos) allow_parameters(system);
  system.axiom = text;
  edit_source(system).add("", text, std::make_shared<const Document>(Document{origin, text}), 0);
}

void set_rules(System& system, const std::vector<std::string>& texts, const std::string& origin) {
  if (texts.empty()) return;
  allow_parameters(system);
  const auto sets_of = [](System& one) {
    return std::array{&one.productions, &one.decomposition.productions,
                      &one.homomorphism.productions};
  };
  System older = system;
  for (auto* const rules : sets_of(system)) rules->clear();
  RuleList list(system, edit_source(system));
  for (const std::string& text : texts)
    list.read(std::make_shared<const Document>(Document{origin, text}), {text, 0});
  for (std::size_t set = 0; set < 3; ++set) {
    std::vector<Production>& rules = *sets_of(system).at(set);
    std::vector<Production>& kept = *sets_of(older).at(set);
    std::set<std::string> replaced;
    for (const Production& rule : rules) replaced.insert(rewritten_symbol(system, rule));
    std::erase_if(kept, [&](const Production& rule) {
      return replaced.contains(rewritten_symbol(system, rule));
    });
    rules.insert(rules.begin(), kept.begin(), kept.end());
  }
  list.finish();
}

void replace_rules(System& system, const std::string& text, const std::string& origin) {
  if (text.find('(') != std::string::npos) allow_parameters(system);
  const auto document = std::make_shared<const Document>(Document{origin, text});
  system.productions.clear();
  system.decomposition = system.homomorphism = {};
  RuleList list(system, edit_source(system));
  for (const Passage line : lines_of(document->text)) {
    if (!trim(line.text).empty()) list.read(document, trimmed(line));
  }
  list.finish();
}

}  // namespace lsys
