#include "word/counts.hpp"

#include <fmt/format.h>

#include <optional>
#include <utility>
#include <vector>

#include "word/exact_counts.hpp"
#include "word/word_stream.hpp"

namespace lsys {
namespace {

constexpr std::string_view kStrayClose = "']' closes no branch";

kernels::SymbolCounts counts_of(const Grammar& grammar, Symbol symbol) {
  if (symbol == kOpen) return {1, 0, 1, 0, 1};
  if (symbol == kClose) return {1, 0, -1, -1, 0};
  return {1, draws(grammar.letters[symbol]) ? 1U : 0U, 0, 0, 0};
}

}  // namespace

ExactCounts ExactCounts::of(const Grammar& grammar, Symbol symbol) {
  const kernels::SymbolCounts own = counts_of(grammar, symbol);
  return {own.symbols,
          own.segments,
          own.depth,
          own.lowest,
          own.highest,
          {},
          grammar.letters[symbol].command.action == Action::cut};
}

void report_stray_close(const Grammar& grammar, std::uint64_t seed) {
  std::vector<Written> unmatched;
  std::vector<Written> others;
  const auto inspect = [&](const Word& word, std::optional<std::size_t> production) {
    const auto any = std::find(word.begin(), word.end(), kClose);
    if (const auto position = first_unmatched_close(word)) {
      unmatched.push_back({production, *position});
    } else if (any != word.end()) {
      others.push_back({production, static_cast<std::size_t>(any - word.begin())});
    }
  };
  inspect(grammar.axiom, std::nullopt);
  for (const Letter& letter : grammar.letters) {
    for (const Alternative& alternative : letter.alternatives) {
      if (alternative.production) inspect(alternative.successor, alternative.production);
    }
  }
  const Written suspect = unmatched.empty() ? others.at(0) : unmatched[0];
  throw InputError(grammar.point_at(
      suspect.production, suspect.position,
      fmt::format("{}{}{}", unmatched.size() == 1 ? "" : "this or another ", kStrayClose,
                  grammar.is_stochastic() ? fmt::format(" with seed {}", seed) : "")));
}

Counts count_by_generations(const Grammar& grammar) {
  std::vector<ExactCounts> counts;
  std::vector<std::size_t> rewritten;
  for (std::size_t symbol = 0; symbol < grammar.letters.size(); ++symbol) {
    counts.push_back(ExactCounts::of(grammar, static_cast<Symbol>(symbol)));
    if (grammar.letters[symbol].alternatives[0].production) rewritten.push_back(symbol);
  }
  std::vector<ExactCounts> next = counts;
  mpz_class reached;
  const auto counts_for = [&](Symbol symbol) -> const ExactCounts& { return counts[symbol]; };
  for (std::uint32_t generation = 0; generation < grammar.system.iterations; ++generation) {
    for (const std::size_t symbol : rewritten) {
      const Alternative& rule = grammar.letters[symbol].alternatives[0];
      next[symbol].sum_up(rule.successor, rule.production, counts_for, reached);
    }
    counts.swap(next);
  }
  ExactCounts word;
  word.sum_up(grammar.axiom, std::nullopt, counts_for, reached);
  if (word.lowest_at) {
    throw InputError(
        grammar.point_at(word.lowest_at->production, word.lowest_at->position, kStrayClose));
  }
  return {word.symbols, word.segments, word.highest};
}

Counts count_by_deriving(Engine& engine, const Grammar& grammar, const Derivation& derivation,
                         const std::function<void(std::size_t)>& counted) {
  std::vector<kernels::SymbolCounts> counts(derivation.blocks.size());
  for (std::size_t token = 0; token < counts.size(); ++token) {
    for (const Symbol symbol : derivation.blocks[token]) {
      counts[token] = counts[token] + counts_of(grammar, symbol);
    }
  }
  const Buffer<kernels::SymbolCounts> table(engine.memory(), counts);
  Buffer<kernels::SymbolCounts> scratch(engine.memory());
  kernels::SymbolCounts sum;
  WordStream word(engine, derivation);
  for (auto tokens = word.next().symbols; !tokens.empty(); tokens = word.next().symbols) {
    const kernels::SymbolCounts chunk =
        engine.rewrite().count_symbols(tokens, table.span(), scratch);
    sum = sum + chunk;
    counted(chunk.symbols);
    if (sum.lowest < 0) report_stray_close(grammar, derivation.seed);
  }
  return {sum.symbols, sum.segments, sum.highest};
}

void check_axiom_brackets(const Grammar& grammar) {
  if (const auto position = first_unmatched_close(grammar.axiom)) {
    throw InputError(grammar.point_at(std::nullopt, *position, kStrayClose));
  }
}

}  // namespace lsys
