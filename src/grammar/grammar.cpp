#include "grammar/grammar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>

#include "grammar/settings.hpp"
#include "grammar/source_map.hpp"
#include "grammar/symbols.hpp"
#include "grammar/text.hpp"
#include "grammar/turtle_actions.hpp"

namespace lsys {
namespace {

// Symbols and random alternatives share one 16-bit numbering in the passes.
constexpr std::size_t kMaxTokens = std::numeric_limits<Symbol>::max();

[[noreturn]] void fail(const System& system, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", printable(system.name), cause));
}

void check_settings(const System& system) {
  checked_iterations(system.iterations);
  checked_step(system.step);
  if (system.style.line_width) checked_line_width(*system.style.line_width);
  if (!std::isfinite(system.angle)) fail(system, "the angle is not a finite number");
  if (!std::isfinite(system.heading)) fail(system, "the heading is not a finite number");
}

using ProductionsBySymbol = std::unordered_map<std::string, std::vector<std::size_t>>;

ProductionsBySymbol group_productions(const System& system) {
  ProductionsBySymbol groups;
  for (std::size_t index = 0; index < system.productions.size(); ++index) {
    const Production& production = system.productions[index];
    const auto symbols = split_symbols(production.predecessor);
    if (symbols.size() != 1 || !symbols[0].valid) {
      fail(system, "the predecessor " + in_quotes(production.predecessor) + " is not one symbol");
    }
    std::vector<std::size_t>& group = groups[symbols[0].spelling];
    if (checked_weight(production.weight) > 0) group.push_back(index);
  }
  for (const auto& [spelling, group] : groups) {
    if (group.empty()) fail(system, "every rule for " + in_quotes(spelling) + " has weight 0");
  }
  return groups;
}

/// Numbers symbols as they first turn up.
class Alphabet {
 public:
  Alphabet(const System& system, std::vector<Letter>& letters)
      : system_(system), letters_(letters), actions_(system) {
    number_word("", "[]");
  }

  Word number_word(const std::string& predecessor, const std::string& text) {
    Word word;
    for (const WrittenSymbol& written : split_symbols(text)) {
      if (!written.valid) {
        throw InputError(SourceMap::point_at(system_, predecessor, text, written.offset,
                                             "a control character or a byte that is not UTF-8"));
      }
      const auto [entry, is_new] =
          numbers_.try_emplace(written.spelling, static_cast<Symbol>(letters_.size()));
      if (is_new) {
        count_tokens(1);
        letters_.push_back({written.spelling, actions_.of(written), {}});
      }
      word.push_back(entry->second);
    }
    return word;
  }

  void count_tokens(std::size_t count) {
    tokens_ += count;
    if (tokens_ <= kMaxTokens) return;
    fail(system_, fmt::format("more than {} symbols and random alternatives", kMaxTokens));
  }

 private:
  const System& system_;
  std::vector<Letter>& letters_;
  TurtleActions actions_;
  std::unordered_map<std::string, Symbol> numbers_;
  std::size_t tokens_ = 0;
};

}  // namespace

Grammar::Grammar(System from) : system(std::move(from)) {
  check_settings(system);
  const ProductionsBySymbol groups = group_productions(system);
  Alphabet alphabet(system, letters);
  axiom = alphabet.number_word("", system.axiom);
  // The alphabet grows during this loop, until it is closed under the productions.
  for (std::size_t symbol = 0; symbol < letters.size(); ++symbol) {
    std::vector<Alternative> alternatives;
    if (const auto group = groups.find(letters[symbol].spelling); group != groups.end()) {
      for (const std::size_t index : group->second) {
        const auto& [predecessor, successor, weight] = system.productions[index];
        alternatives.push_back({alphabet.number_word(predecessor, successor), weight, index});
      }
    } else {
      alternatives.push_back({{static_cast<Symbol>(symbol)}, 1, std::nullopt});
    }
    if (alternatives.size() > 1) alphabet.count_tokens(alternatives.size());
    letters[symbol].alternatives = std::move(alternatives);
  }
}

bool Grammar::is_stochastic() const {
  return std::any_of(letters.begin(), letters.end(),
                     [](const Letter& letter) { return letter.alternatives.size() > 1; });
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
  const Production written =
      production ? system.productions[*production] : Production{"", system.axiom};
  return SourceMap::point_at(system, written.predecessor, written.successor,
                             split_symbols(written.successor).at(position).offset, cause);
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
