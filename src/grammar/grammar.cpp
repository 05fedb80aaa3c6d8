#include "grammar/grammar.hpp"

#include <algorithm>

#include "grammar/cut_branches.hpp"
#include "grammar/numbering.hpp"
#include "grammar/setting_table.hpp"
#include "grammar/shapes/shape_library.hpp"
#include "grammar/source_map.hpp"

namespace lsys {
namespace {

template <class Test>
bool any_letter(const Grammar& grammar, const Test& test) {
  return std::any_of(grammar.letters.begin(), grammar.letters.end(), test);
}

/// A Fractint entry that draws along only one of its two headings needs no second one.
void drop_unused_heading(Grammar& grammar) {
  const bool uses_first = grammar.uses({Action::draw, Action::move});
  const bool uses_second = grammar.uses({Action::draw_second, Action::move_second});
  const bool mirrors = grammar.uses({Action::mirror});
  for (Letter& letter : grammar.letters) {
    Action& action = letter.command.action;
    if (action == Action::turn_unmirrored && !mirrors) action = Action::turn;
    if (!uses_second && action == Action::turn_second) action = Action::none;
    if (!uses_second || uses_first) continue;
    if (action == Action::turn || action == Action::turn_unmirrored) action = Action::none;
    if (action == Action::draw_second) action = Action::draw;
    if (action == Action::move_second) action = Action::move;
    if (action == Action::turn_second) action = Action::turn;
  }
}

}  // namespace

std::uint32_t rounds_needed(const Grammar& grammar, Phase phase, std::uint32_t depth) {
  std::vector<bool> may_be_new(grammar.letters.size(), true);
  for (std::uint32_t round = 0; round < depth; ++round) {
    std::vector<bool> made(may_be_new.size());
    bool has_rule = false;
    for (std::size_t symbol = 0; symbol < made.size(); ++symbol) {
      for (const Alternative& rule : grammar.letters[symbol].alternatives) {
        if (!may_be_new[symbol] || rule.phase != phase) continue;
        has_rule = true;
        for (const Symbol next : rule.successor) made[next] = true;
      }
    }
    if (!has_rule) return round;
    if (std::exchange(may_be_new, made) == made) break;
  }
  return depth;
}

bool Letter::has_rules_in(Phase phase) const {
  return std::ranges::any_of(alternatives, [&](const Alternative& rule) {
    return rule.production && rule.phase == phase;
  });
}

Grammar::Grammar(System from, Phase last, std::vector<std::string> varying)
    : system(std::move(from)),
      varying_constants(std::move(varying)),
      is_conditional(!varying_constants.empty()) {
  check_settings(system);
  if (last == Phase::turtle) shapes = ShapeLibrary::of(system);
  number_symbols(*this, last);
  drop_unused_heading(*this);
  rounds = {1, rounds_needed(*this, Phase::decomposition, system.decomposition.depth),
            rounds_needed(*this, Phase::homomorphism, system.homomorphism.depth),
            rounds_needed(*this, Phase::turtle, 1)};
  is_stunted = last == Phase::turtle && stunt_cut_branches(*this);
}

Grammar::Grammar(System from, std::span<const Command> commands)
    : system(std::move(from)),
      shapes(ShapeLibrary::of(system)),
      axiom{kOpen, kClose},
      is_conditional(true) {
  for (const Command& command : commands)
    letters.push_back({"", command, {{{static_cast<Symbol>(letters.size())}, 0, std::nullopt}}, 1});
}

bool Grammar::has_contexts() const {
  return cutter || any_letter(*this, [](const Letter& letter) {
           return std::ranges::any_of(letter.alternatives, &Alternative::has_context);
         });
}

bool Grammar::is_stochastic() const {
  return std::ranges::any_of(axiom_arguments, draws_at_random) ||
         any_letter(*this, [](const Letter& letter) {
           std::array<int, kPhases> weighted{};
           return std::ranges::any_of(letter.alternatives, [&](const Alternative& rule) {
             return rule.is_random ||
                    (rule.weight > 0 && ++weighted.at(static_cast<std::size_t>(rule.phase)) > 1);
           });
         });
}

std::size_t Grammar::arity() const {
  std::size_t most = 0;
  for (const Letter& letter : letters) most = std::max(most, letter.arity);
  return most;
}

bool Grammar::uses(std::initializer_list<Action> actions) const {
  return any_letter(*this, [&](const Letter& letter) {
    return std::find(actions.begin(), actions.end(), letter.command.action) != actions.end();
  });
}

bool Grammar::has_balanced_successors() const {
  for (std::size_t symbol = 0; symbol < letters.size(); ++symbol) {
    for (const Alternative& alternative : letters[symbol].alternatives) {
      if (!keeps_brackets_apart(symbol, alternative.successor)) return false;
    }
  }
  return true;
}

std::string Grammar::point_at(std::optional<std::size_t> production, std::size_t position,
                              std::string_view cause) const {
  const Production written = production ? productions[*production] : Production{"", system.axiom};
  std::size_t offset = 0;
  for_each_symbol(written.successor, notation_of(system), [&](const WrittenSymbol& symbol) {
    if (position-- == 0) offset = symbol.offset;
  });
  return SourceMap::point_at(system, written.predecessor, written.successor, offset, cause);
}

std::optional<std::size_t> first_unmatched_close(std::span<const Symbol> word) {
  std::size_t depth = 0;
  for (std::size_t position = 0; position < word.size(); ++position) {
    if (word[position] == kOpen) ++depth;
    if (word[position] == kClose && depth-- == 0) return position;
  }
  return std::nullopt;
}

bool keeps_brackets_apart(std::size_t symbol, std::span<const Symbol> word) {
  if (symbol <= kClose) return word.size() == 1 && word[0] == symbol;
  return !first_unmatched_close(word) && std::count(word.begin(), word.end(), kOpen) ==
                                             std::count(word.begin(), word.end(), kClose);
}

}  // namespace lsys
