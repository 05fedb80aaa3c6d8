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
constexpr double kBytesPerParameter = 10;

}  // namespace

Growth probe_growth(const Grammar& grammar, std::uint64_t seed, const EngineSettings& settings) {
  const auto engine = make_cpu_engine(settings);
  const Derivation derivation = make_derivation(grammar, Shortcut::none, 0, seed);
  std::vector<LogSize> sizes;
  double work = 0;
  const auto visit = [&](DeviceSpan<const Token> word) {
    double segments = 0;
    double bytes = 0;
    std::vector<std::uint32_t> counts(grammar.letters.size());
    for (std::size_t i = 0; i < word.size(); ++i) ++counts[word[i]];
    for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
      const Letter& letter = grammar.letters[symbol];
      segments += draws(letter) ? counts[symbol] : 0;
      bytes += counts[symbol] * (static_cast<double>(letter.spelling.size()) +
                                 kBytesPerParameter * static_cast<double>(letter.arity));
    }
    const auto symbols = static_cast<double>(word.size());
    work += symbols;
    // A generation without segments says little of the next, so one is always supposed.
    sizes.push_back({std::log10(symbols), std::log10(std::max(segments, 1.0)), std::log10(bytes),
                     std::log10(work)});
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
