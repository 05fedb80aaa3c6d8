#include "grammar/inline_rules.hpp"

#include <map>
#include <memory>
#include <string_view>

#include "grammar/settings.hpp"
#include "grammar/source_map.hpp"
#include "grammar/symbols.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

// In typed words, parentheses are kept for parameters; drawing them as symbols would mislead.
void refuse_parameters(const Document& document) {
  const std::size_t parenthesis = document.text.find('(');
  if (parenthesis == std::string::npos) return;
  throw InputError(document.point_at(parenthesis, "parameters are not supported"));
}

/// The index of the first symbol after the arrow that follows the predecessor.
std::size_t skip_arrow(const Document& document, const std::vector<WrittenSymbol>& symbols) {
  for (const std::u32string_view arrow : {U"-->", U"->", U"=>", U"=", U"\u2192"}) {
    std::size_t matched = 0;
    while (matched < arrow.size() && 1 + matched < symbols.size() &&
           symbols[1 + matched].letter == arrow[matched]) {
      ++matched;
    }
    if (matched == arrow.size()) return 1 + matched;
  }
  const std::size_t offset = symbols.size() > 1 ? symbols[1].offset : document.text.size();
  throw InputError(document.point_at(
      offset, "expected '=' or '->' after one symbol, as in F=F+F or F->F+F:0.5"));
}

struct TypedRule {
  Production production;
  std::size_t successor_offset = 0;
  bool weighted = false;
};

TypedRule parse_rule(const Document& document) {
  refuse_parameters(document);
  const std::string& text = document.text;
  const auto symbols = split_symbols(text);
  const std::size_t first = skip_arrow(document, symbols);
  TypedRule rule;
  rule.successor_offset = first < symbols.size() ? symbols[first].offset : text.size();
  const std::size_t colon = text.find(':', rule.successor_offset);
  rule.production.predecessor = symbols[0].spelling;
  rule.production.successor = text.substr(rule.successor_offset, colon - rule.successor_offset);
  rule.weighted = colon != std::string::npos;
  if (!rule.weighted) return rule;
  try {
    const auto weight = parse_number(text.substr(colon + 1));
    if (!weight) throw InputError("expected a weight such as 0.5 after ':'");
    rule.production.weight = checked_weight(*weight);
  } catch (const InputError& error) {
    throw InputError(document.point_at(colon + 1, error.what()));
  }
  return rule;
}

}  // namespace

void set_axiom(System& system, const std::string& text, const std::string& origin) {
  const auto document = std::make_shared<const Document>(Document{origin, text});
  refuse_parameters(*document);
  system.axiom = text;
  edit_source(system).add("", text, document, 0);
}

void set_rules(System& system, const std::vector<std::string>& texts, const std::string& origin) {
  SourceMap& source = edit_source(system);
  std::map<std::string, bool> weighted;
  std::vector<Production> typed;
  for (const std::string& text : texts) {
    const auto document = std::make_shared<const Document>(Document{origin, text});
    const TypedRule rule = parse_rule(*document);
    const Production& production = rule.production;
    const auto [earlier, is_first] = weighted.emplace(production.predecessor, rule.weighted);
    if (!is_first && !(earlier->second && rule.weighted)) {
      throw InputError(document->point_at(
          0, "a second rule for " + in_quotes(production.predecessor) +
                 "; for a random choice, end each with a weight such as ':0.5'"));
    }
    source.add(production.predecessor, production.successor, document, rule.successor_offset);
    typed.push_back(production);
  }
  std::erase_if(system.productions, [&](const Production& production) {
    const auto symbols = split_symbols(production.predecessor);
    return !symbols.empty() && weighted.contains(symbols[0].spelling);
  });
  system.productions.insert(system.productions.end(), typed.begin(), typed.end());
}

std::string rules_as_text(const System& system) {
  std::string text;
  for (const Production& rule : system.productions) {
    text += rule.predecessor + " -> " + rule.successor + " : " + std::to_string(rule.weight) + '\n';
  }
  return text;
}

void replace_rules(System& system, const std::string& text, const std::string& origin) {
  std::vector<std::string> lines;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::min(text.find('\n', at), text.size());
    if (!trim(text.substr(at, end - at)).empty()) lines.push_back(text.substr(at, end - at));
    at = end + 1;
  }
  system.productions.clear();
  set_rules(system, lines, origin);
}

}  // namespace lsys
