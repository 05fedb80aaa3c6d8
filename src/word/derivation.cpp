#include "word/derivation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "kernels/base/random.hpp"
#include "kernels/rewrite/bytecode.hpp"
#include "word/rule_tables.hpp"
#include "word/schedule.hpp"

namespace lsys {
namespace {

static_assert(kOpen == kernels::kOpenToken && kClose == kernels::kCloseToken);

/// One generation. Random alternatives follow the symbols, as tokens of their own.
Rewriting one_generation(const Grammar& grammar) {
  Rewriting table;
  for (const Letter& letter : grammar.letters) table.add(letter.alternatives[0].successor);
  for (const Letter& letter : grammar.letters) {
    if (letter.alternatives.size() == 1) continue;
    for (const Alternative& alternative : letter.alternatives) table.add(alternative.successor);
  }
  return table;
}

/// The highest random number that picks each alternative but the last.
std::vector<std::uint32_t> cuts_of(const Letter& letter) {
  double total = 0;
  for (const Alternative& alternative : letter.alternatives) total += alternative.weight;
  std::vector<std::uint32_t> cuts;
  double so_far = 0;
  for (std::size_t i = 0; i + 1 < letter.alternatives.size(); ++i) {
    so_far += letter.alternatives[i].weight;
    cuts.push_back(kernels::cut_at(so_far, total));
  }
  return cuts;
}

void add_choices(const Grammar& grammar, Derivation& derivation) {
  constexpr std::uint32_t kNever = std::numeric_limits<std::uint32_t>::max();
  std::vector<std::uint32_t>& all_cuts = derivation.cuts;
  all_cuts.resize(grammar.letters.size());
  for (const Letter& letter : grammar.letters) {
    std::vector<std::uint32_t> cuts = cuts_of(letter);
    const std::size_t first = cuts.empty() ? derivation.choices.size() : all_cuts.size();
    if (!cuts.empty()) {
      all_cuts.insert(all_cuts.end(), cuts.begin(), cuts.end());
      all_cuts.push_back(kNever);
    }
    cuts.resize(std::max<std::size_t>(cuts.size(), 3), kNever);
    derivation.choices.push_back({cuts[0], cuts[1], cuts[2], static_cast<kernels::Token>(first),
                                  static_cast<kernels::Token>(cuts.size() - 3)});
  }
  const auto is_inline = [](const kernels::Choice& choice) { return choice.further_cuts == 0; };
  if (std::all_of(derivation.choices.begin(), derivation.choices.end(), is_inline))
    all_cuts.clear();
}

/// `first` followed by `then`, unless a piece would be over `longest` or the table too large.
std::optional<Rewriting> compose(const Rewriting& first, const Rewriting& then,
                                 std::size_t longest) {
  std::size_t total = 0;
  for (std::size_t token = 0; token < first.size(); ++token) {
    std::size_t length = 0;
    for (const Symbol symbol : first[token]) length += then.pieces[symbol].length;
    total += length;
    if (length > longest || total > 8 * longest + first.size()) return std::nullopt;
  }
  Rewriting both;
  both.items.reserve(total);
  for (std::size_t token = 0; token < first.size(); ++token) {
    both.add();
    for (const Symbol symbol : first[token]) both.extend(then[symbol]);
  }
  return both;
}

/// Appends the table for twice the generations of the last one, if it is short enough.
bool double_stride(std::vector<Rewriting>& tables, std::size_t longest) {
  auto doubled = compose(tables.back(), tables.back(), longest);
  if (doubled) tables.push_back(std::move(*doubled));
  return doubled.has_value();
}

/// Table j covers 2^j generations. The longest strides come last, where the word is longest.
void add_steps(Derivation& derivation, std::uint32_t generations) {
  const auto top = static_cast<std::uint8_t>(derivation.tables.size() - 1);
  for (std::uint8_t table = 0; table < top; ++table) {
    if ((generations >> table & 1) != 0) derivation.steps.push_back(table);
  }
  derivation.steps.insert(derivation.steps.end(), generations >> top, top);
}

/// Moves as many generations into the blocks as fit, and returns how many are left.
std::uint32_t fill_blocks(Derivation& derivation, std::uint32_t generations, std::size_t longest) {
  for (std::size_t table = derivation.tables.size(); table-- > 0;) {
    if (generations >> table == 0) continue;
    if (auto deeper = compose(derivation.blocks, derivation.tables[table], longest)) {
      derivation.blocks = std::move(*deeper);
      generations -= 1U << table;
    }
  }
  return generations;
}

/// Gives the blocks another generation, with one for each way that their symbols can choose, unless
/// there would be too many.
bool deepen_blocks(const Grammar& grammar, Derivation& derivation, std::size_t longest) {
  constexpr std::size_t kMostSteps = 3;
  constexpr std::size_t kMostWays = 4096;
  constexpr std::size_t kLongestWord = 1 << 16;  // The pass sums a tile's lengths in 32 bits.
  const Rewriting& blocks = derivation.blocks;
  if (derivation.block_choices.size() == kMostSteps || blocks.longest() > kLongestWord)
    return false;
  BlockChoiceStep step{blocks.pieces, {}, {}};
  Rewriting chosen;
  for (std::size_t token = 0; token < blocks.size(); ++token) {
    kernels::BlockChoice block_choice{{static_cast<std::uint32_t>(step.sites.size()), 0},
                                      blocks.pieces[token].length,
                                      static_cast<std::uint32_t>(chosen.size())};
    std::size_t ways = 1;
    for (std::uint32_t position = 0; position < block_choice.length; ++position) {
      const Symbol symbol = blocks[token][position];
      const std::size_t alternatives = grammar.letters[symbol].alternatives.size();
      if (alternatives == 1) continue;
      step.sites.push_back({derivation.choices[symbol], position * kernels::kGoldenGamma,
                            static_cast<std::uint32_t>(ways)});
      ++block_choice.sites.length;
      if ((ways *= alternatives) > kMostWays) return false;
    }
    step.block_choices.push_back(block_choice);
    for (std::size_t way = 0; way < ways; ++way) {
      chosen.add();
      std::size_t digits = way;
      for (const Symbol symbol : blocks[token]) {
        const auto& alternatives = grammar.letters[symbol].alternatives;
        chosen.extend(alternatives[digits % alternatives.size()].successor);
        digits /= alternatives.size();
        if (chosen.items.size() > 2 * longest || chosen.size() > kMostWays) return false;
      }
    }
  }
  derivation.blocks = std::move(chosen);
  derivation.block_choices.push_back(std::move(step));
  return true;
}

/// The value of an argument of the axiom's module at that position.
double value_of(const Program& argument, const Grammar& grammar, std::uint64_t seed,
                std::size_t position) {
  const std::uint64_t state = kernels::random_state(kernels::axiom_key(seed), position);
  const double value = kernels::evaluate(
      argument, [](int /*module*/, int /*index*/) { return kernels::kNoNumber; },
      [&](const kernels::Instruction& step) {
        return step.operand == kernels::Operand::random ? kernels::random_share(state, step.target)
                                                        : 0;
      });
  if (std::isfinite(value)) return value;
  throw InputError(grammar.point_at(std::nullopt, position, "a parameter is not finite"));
}

}  // namespace

void add_axiom_parameters(const Grammar& grammar, std::uint64_t seed, std::vector<double>& all) {
  const std::size_t stride = grammar.stride();
  const std::uint32_t variants = grammar.has_variants() ? grammar.system.variants : 0;
  all.resize(all.size() + grammar.axiom.size() * stride);
  const std::span<double> parameters = std::span(all).last(grammar.axiom.size() * stride);
  auto argument = grammar.axiom_arguments.begin();
  for (std::size_t i = 0; i < grammar.axiom.size(); ++i) {
    for (std::size_t k = 0; k < grammar.letters[grammar.axiom[i]].arity; ++k)
      parameters[i * stride + k] = value_of(*argument++, grammar, seed, i);
    if (variants == 0) continue;
    parameters[i * stride + stride - 1] =
        kernels::child_variant(kernels::split_mix(seed, 1), i, variants);
  }
}

namespace {

Derivation without_steps(const Grammar& grammar) {
  Derivation derivation;
  derivation.start = {0, grammar.axiom};
  derivation.tables = {one_generation(grammar)};
  derivation.blocks = single_symbols(grammar);
  for (const Letter& letter : grammar.letters)
    derivation.is_finished.push_back(letter.is_finished());
  return derivation;
}

}  // namespace

Rewriting single_symbols(const Grammar& grammar) {
  Rewriting table;
  for (std::size_t symbol = 0; symbol < grammar.letters.size(); ++symbol) {
    table.add(Word{static_cast<Symbol>(symbol)});
  }
  return table;
}

Derivation make_derivation(const Grammar& grammar, Shortcut shortcut, std::size_t longest,
                           std::uint64_t seed) {
  Derivation derivation = without_steps(grammar);
  std::uint32_t generations = grammar.system.iterations;
  derivation.seed = seed;
  if (grammar.is_conditional || grammar.has_variants()) {
    derivation.conditional = &grammar;
    derivation.tables.clear();
    for (std::size_t phase = 0; phase < kPhases; ++phase)
      derivation.tables.push_back(RuleTables::successors(grammar, static_cast<Phase>(phase)));
    derivation.stride = grammar.stride();
    add_axiom_parameters(grammar, seed, derivation.start.parameters);
    const Schedule schedule(grammar);
    for (std::size_t step = 0; step < schedule.size(); ++step)
      derivation.steps.push_back(static_cast<std::uint8_t>(schedule[step].phase));
    derivation.growing_steps = schedule.end_of_generations();
    return derivation;
  }
  if (grammar.is_stochastic()) {
    add_choices(grammar, derivation);
    // The brackets must keep their own tokens.
    const bool brackets_choose =
        grammar.letters[kOpen].alternatives.size() + grammar.letters[kClose].alternatives.size() >
        2;
    if (shortcut == Shortcut::blocks && generations > 0 && !brackets_choose) {
      derivation.blocks = derivation.tables[0];
      derivation.chooses_last = true;
      --generations;
      while (generations > 0 && deepen_blocks(grammar, derivation, longest)) --generations;
    }
  } else if (shortcut != Shortcut::none) {
    while (generations >> derivation.tables.size() != 0 &&
           double_stride(derivation.tables, longest)) {
    }
    if (shortcut == Shortcut::blocks) generations = fill_blocks(derivation, generations, longest);
  }
  add_steps(derivation, generations);
  derivation.growing_steps = derivation.steps.size();
  return derivation;
}

Derivation make_graph_steps(const Grammar& grammar, std::uint64_t seed) {
  if (!grammar.is_fixed()) return make_derivation(grammar, Shortcut::none, 0, seed);
  // Up to here each level of the graph is one generation, which the viewer's landmarks rely on.
  constexpr std::uint32_t kFewSteps = 4096;
  constexpr std::size_t kLongestStride = 4096;
  // A stride pays while doubling it lengthens successors no more than quadratic growth would.
  constexpr std::size_t kSlowGrowth = 5;
  Derivation derivation = without_steps(grammar);
  std::vector<Rewriting>& tables = derivation.tables;
  while (grammar.system.iterations >> (tables.size() - 1) > kFewSteps &&
         double_stride(tables, std::min(kLongestStride, kSlowGrowth * tables.back().longest()))) {
  }
  add_steps(derivation, grammar.system.iterations);
  return derivation;
}

}  // namespace lsys
