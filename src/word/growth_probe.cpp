#include "word/growth_probe.hpp"

#include <algorithm>
#include <cmath>

#include "word/schedule.hpp"
#include "word/word_stream.hpp"

namespace lsys {
namespace {

constexpr double kShortProbe = 5e4;
// The probe goes on to here only if the word looks like being too large.
constexpr double kLongProbe = 3e6;
constexpr double kLogAlarming = 7.5;
constexpr double kMostProbingWork = 2e7;
constexpr std::size_t kInterpretedSample = 4099;

class GrowthProbe {
 public:
  GrowthProbe(const Grammar& grammar, std::uint64_t seed, const EngineSettings& settings)
      : grammar_(grammar),
        schedule_(grammar, seed),
        engine_(make_cpu_engine(settings)),
        derivation_(make_derivation(grammar, Shortcut::none, 0, seed)) {}

  std::vector<LogSize> measure() && {
    WordStream stream(*engine_, derivation_);
    sizes_.push_back(size_of(word_.word));
    try {
      while (word_.step < schedule_.end_of_generations() && goes_on()) {
        sizes_.push_back(advance(stream, [&] { return schedule_.ends_generation(word_.step); }));
      }
    } catch (const kernels::OverBudget&) {
      is_too_long_ = true;
    }
    if (grammar_.interprets()) interpret_sample(stream);
    return std::move(sizes_);
  }

 private:
  bool goes_on() const {
    if (is_too_long_ || word_.word.empty() || work_ > kMostProbingWork) return false;
    return static_cast<double>(word_.word.size()) < kShortProbe || sizes_.size() < 4 ||
           Growth(sizes_, grammar_.system.iterations).last().symbols > kLogAlarming;
  }

  LogSize size_of(std::span<const Symbol> word) {
    std::vector<std::uint32_t> counts(grammar_.letters.size());
    for (const Symbol symbol : word) ++counts[symbol];
    SizeTally tally;
    for (std::size_t symbol = 0; symbol < counts.size(); ++symbol)
      tally.add(grammar_.letters[symbol], counts[symbol]);
    return tally.measured(work_ += tally.symbols);
  }

  /// Takes steps until it `has_arrived`, and returns the size there. Where the word gets too long
  /// on the way, it keeps the last that was not, and supposes that the phase goes on as it began.
  template <class HasArrived>
  LogSize advance(WordStream& stream, const HasArrived& has_arrived) {
    for (;;) {
      const auto [tokens, successors, next_step] = stream.rewrite(word_);
      const std::span symbols(successors.symbols.address(), successors.symbols.size());
      const LogSize size = size_of(symbols);
      if (static_cast<double>(symbols.size()) > kLongProbe || work_ > 10 * kMostProbingWork) {
        is_too_long_ = true;
        const double growth = std::max(size.symbols - std::log10(word_.word.size()), 0.0);
        const double more =
            growth * static_cast<double>(schedule_[word_.step].phase_end - next_step);
        return {size.symbols + more, size.segments + more, size.text_bytes + more,
                size.all_generations + more};
      }
      word_.step = next_step;
      word_.word.assign(symbols.begin(), symbols.end());
      word_.parameters.assign(successors.parameters.address(),
                              successors.parameters.address() + successors.parameters.size());
      if (symbols.empty() || has_arrived()) return size;
    }
  }

  void interpret_sample(WordStream& stream) {
    WordPart sample{schedule_.end_of_generations()};
    const std::size_t count = std::min(word_.word.size(), kInterpretedSample);
    const std::size_t stride = derivation_.stride;
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t at = i * word_.word.size() / count;
      sample.word.push_back(word_.word[at]);
      for (std::size_t k = 0; k < stride; ++k)
        sample.parameters.push_back(word_.parameters[at * stride + k]);
    }
    if (count == 0) return;
    word_ = std::move(sample);
    const LogSize before = size_of(word_.word);
    LogSize after = before;
    try {
      after = advance(stream, [&] { return word_.step == schedule_.size(); });
    } catch (const InputError&) {
      after.segments = after.symbols;  // The last generation may not have that fault.
    }
    scale_to_interpreted(sizes_, before, after);
  }

  const Grammar& grammar_;
  Schedule schedule_;
  std::unique_ptr<Engine> engine_;
  Derivation derivation_;
  WordPart word_ = derivation_.start;
  std::vector<LogSize> sizes_;
  double work_ = 0;
  bool is_too_long_ = false;
};

}  // namespace

Growth probe_growth(const Grammar& grammar, std::uint64_t seed, const EngineSettings& settings) {
  return {GrowthProbe(grammar, seed, settings).measure(), grammar.system.iterations};
}

}  // namespace lsys
