#include "word/growth_probe.hpp"

#include <cmath>

#include "word/word_stream.hpp"

namespace lsys {
namespace {

constexpr double kShortProbe = 5e4;
// The probe goes on to here only if the word looks like being too large.
constexpr double kLongProbe = 3e6;
constexpr double kLogAlarming = 7.5;
constexpr double kMostProbingWork = 2e7;

}  // namespace

Growth probe_growth(const Grammar& grammar, std::uint64_t seed, const EngineSettings& settings) {
  const auto engine = make_cpu_engine(settings);
  const Derivation derivation = make_derivation(grammar, Shortcut::none, 0, seed);
  std::vector<LogSize> sizes;
  double work = 0;
  const auto visit = [&](DeviceSpan<const Token> word) {
    std::vector<std::uint32_t> counts(grammar.letters.size());
    for (std::size_t i = 0; i < word.size(); ++i) ++counts[word[i]];
    SizeTally tally;
    for (std::size_t symbol = 0; symbol < counts.size(); ++symbol)
      tally.add(grammar.letters[symbol], counts[symbol]);
    const double symbols = tally.symbols;
    sizes.push_back(tally.measured(work += symbols));
    if (symbols > kLongProbe || work > kMostProbingWork) return false;
    return symbols < kShortProbe || sizes.size() < 4 ||
           Growth(sizes, grammar.system.iterations).last().symbols > kLogAlarming;
  };
  try {
    WordStream(*engine, derivation).visit_generations(visit);
  } catch (const kernels::OverBudget&) {
    if (sizes.empty()) throw;
  }
  return {std::move(sizes), grammar.system.iterations};
}

}  // namespace lsys
