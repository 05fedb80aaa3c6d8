#include "grammar/cut_branches.hpp"

#include <algorithm>

namespace lsys {
namespace {

/// Symbols are replaced rather than removed, since a variant goes by its place in a successor.
bool stunt(const Grammar& grammar, Word& word, std::vector<Program>& arguments) {
  const auto cuts = [&](Symbol symbol) {
    const Letter& letter = grammar.letters[symbol];
    return letter.command.action == Action::cut && letter.arity == 0 &&
           std::ranges::none_of(letter.alternatives, [](const Alternative& rule) {
             return rule.production.has_value();
           });
  };
  bool has_changed = false;
  Symbol cut = kOpen;  // Within a cut branch, the symbol that has cut it.
  int depth = 0;       // Since the cut.
  std::size_t argument = 0;
  for (Symbol& symbol : word) {
    const std::size_t arity = grammar.letters[symbol].arity;
    if (cut != kOpen && (depth += symbol == kOpen ? 1 : symbol == kClose ? -1 : 0) < 0) cut = kOpen;
    if (cut != kOpen) {
      const auto first = arguments.begin() + static_cast<std::ptrdiff_t>(argument);
      arguments.erase(first, first + static_cast<std::ptrdiff_t>(arity));
      has_changed |= std::exchange(symbol, cut) != cut;
      continue;
    }
    argument += arity;
    depth = 0;
    if (cuts(symbol)) cut = symbol;
  }
  return has_changed;
}

}  // namespace

bool stunt_cut_branches(Grammar& grammar) {
  if (!grammar.uses({Action::cut}) || !grammar.repeats() || !grammar.has_balanced_successors() ||
      first_unmatched_close(grammar.axiom))
    return false;
  bool has_changed = false;
  for (Letter& letter : grammar.letters) {
    for (Alternative& rule : letter.alternatives)
      has_changed |= stunt(grammar, rule.successor, rule.arguments);
  }
  // The axiom's random numbers go by place, which stays.
  return stunt(grammar, grammar.axiom, grammar.axiom_arguments) || has_changed;
}

}  // namespace lsys
