#include "word/growth_probe.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/base/random.hpp"
#include "word/schedule.hpp"
#include "word/word_sample.hpp"
#include "word/word_stream.hpp"

namespace lsys {
namespace {

// With contexts there is no sample, and the probe stops at a word of this length.
constexpr double kShortProbe = 5e4;
// It goes on to here only if the word looks like being too large.
constexpr double kLongProbe = 3e6;
constexpr double kLogAlarming = 7.5;
constexpr double kLogPastCounting = 250;
constexpr std::size_t kInterpretedSample = 1024;  // Of each symbol.

class GrowthProbe {
 public:
  GrowthProbe(const Grammar& grammar, std::uint64_t seed, const EngineSettings& settings,
              double effort)
      : grammar_(grammar),
        schedule_(grammar),
        engine_(make_cpu_engine(settings)),
        derivation_(make_derivation(grammar, Shortcut::none, 0, seed)),
        effort_(effort),
        longest_sample_(static_cast<std::size_t>(std::max(
            std::min({effort / static_cast<double>(schedule_.size() + 1), effort / 2000, 1e5}),
            256.0))) {
    for (const Letter& letter : grammar.letters) {
      std::size_t& longest = longest_successors_.emplace_back(1);
      for (const Alternative& rule : letter.alternatives)
        longest = std::max(longest, rule.successor.size());
    }
  }

  Growth measure() {
    WordStream stream(*engine_, derivation_);
    sizes_.push_back(size());
    try {
      while (sample_.modules.step < schedule_.end_of_generations() && goes_on())
        sizes_.push_back(
            advance(stream, [&](std::size_t step) { return schedule_.ends_generation(step); }));
      if (has_contexts_ && is_too_long_) follow_whole_word(stream);
    } catch (const kernels::OverBudget&) {
      is_too_long_ = true;
    } catch (const InputError&) {
      if (!is_thinned_) throw;  // Else the real word, with other random numbers, may be sound.
    }
    if (grammar_.interprets()) interpret_sample(stream);
    return {std::move(sizes_), grammar_.system.iterations,
            /*is_likely_slow=*/spent_ > effort_ && !has_contexts_};
  }

  bool has_reached_the_end() const { return !is_too_long_ && spent_ <= effort_; }

 private:
  bool goes_on() const {
    const std::size_t length = sample_.weights.size();
    if (is_too_long_ || length == 0 || (spent_ > effort_ && sizes_.size() > 4) ||
        sizes_.back().symbols > kLogPastCounting)
      return false;
    return !has_contexts_ || static_cast<double>(length) < kShortProbe || sizes_.size() < 4 ||
           Growth(sizes_, grammar_.system.iterations).last().symbols > kLogAlarming;
  }

  /// Goes on from the sample, which is then the whole word, for as long as the estimate says that
  /// the last generation cannot fit.
  void follow_whole_word(WordStream& stream) {
    const double most_symbols =
        static_cast<double>(engine_->memory().budget()) / bytes_per_symbol_with_contexts(grammar_);
    const std::uint32_t generations = grammar_.system.iterations;
    const auto seems_too_large = [&] {
      return Growth(sizes_, generations).last().symbols > std::log10(most_symbols);
    };
    if (!seems_too_large()) return;
    sizes_.pop_back();  // The sample is from before that one.
    for (WordStream::Rewritten word = stream.rewrite(sample_.modules);;
         word = stream.rewrite_again()) {
      const std::span<const Symbol> symbols(word.successors.symbols.address(),
                                            word.successors.symbols.size());
      const SizeTally tally = tally_of(symbols);
      work_ += tally.work();
      if (schedule_.ends_generation(word.next_step)) sizes_.push_back(tally.measured(work_));
      if (tally.symbols > most_symbols || work_ > 8 * most_symbols ||
          word.next_step >= schedule_.end_of_generations())
        return;
      if (!symbols.empty() &&
          (sizes_.size() < 4 || sizes_.back().symbols > sizes_.end()[-4].symbols))
        continue;
      // It has stopped. Should it start again, the budget still bounds the job.
      while (sizes_.size() <= generations) sizes_.push_back(tally.measured(work_ += tally.work()));
      return;
    }
  }

  SizeTally tally_of(std::span<const Symbol> symbols) const {
    std::vector<std::uint64_t> copies(grammar_.letters.size());
    for (const Symbol symbol : symbols) ++copies[symbol];
    SizeTally tally;
    for (std::size_t symbol = 0; symbol < copies.size(); ++symbol)
      tally.add(grammar_.letters[symbol], static_cast<double>(copies[symbol]));
    return tally;
  }

  LogSize size() {
    const SizeTally tally = sample_.tally(grammar_);
    return tally.measured(work_ += tally.work());
  }

  /// Thins the sample, which also keeps its successors within the memory, however long the rules
  /// are.
  void keep_sample_small() {
    if (sample_.weights.size() > longest_sample_) thin(longest_sample_ / 8);
    std::size_t successors = 0;
    for (const Symbol symbol : sample_.modules.word) successors += longest_successors_[symbol];
    const std::size_t room = std::min<std::size_t>(
        engine_->memory().budget() / 8 / ((2 + derivation_.stride) * sizeof(double)),
        32 * longest_sample_);
    if (successors <= room) return;
    const std::size_t of_one_each =
        std::reduce(longest_successors_.begin(), longest_successors_.end());
    thin(std::max<std::size_t>(room / of_one_each, 1));
  }

  void thin(std::size_t each) {
    sample_.thin(grammar_, each, kernels::mix(sample_.modules.step));
    is_thinned_ = true;
  }

  /// Takes steps until it `has_arrived`, and returns the size there. Where the word gets too long
  /// on the way, it keeps the last that was not, and supposes that the phase goes on as it began.
  template <class HasArrived>
  LogSize advance(WordStream& stream, const HasArrived& has_arrived) {
    for (;;) {
      if (!has_contexts_) keep_sample_small();
      const double before = std::log10(sample_.tally(grammar_).symbols);
      WordSample previous = std::exchange(sample_, successors_of_sample(stream));
      const LogSize after = size();
      spent_ += static_cast<double>(sample_.weights.size()) + kWorkOfAStep;
      if (static_cast<double>(sample_.weights.size()) > kLongProbe || spent_ > 10 * effort_ ||
          after.symbols > kLogPastCounting + 20) {
        is_too_long_ = true;
        const std::size_t rounds_left =
            schedule_[previous.modules.step].phase_end - sample_.modules.step;
        const double more =
            std::max(after.symbols - before, 0.0) * static_cast<double>(rounds_left);
        sample_ = std::move(previous);
        return {after.symbols + more, after.segments + more, after.text_bytes + more,
                after.all_generations + more, after.polygons + more};
      }
      if (sample_.weights.empty() || has_arrived(sample_.modules.step)) return after;
    }
  }

  WordSample successors_of_sample(WordStream& stream) const {
    const auto [tokens, successors, next_step] = stream.rewrite(sample_.modules);
    const Symbol* const symbols = successors.symbols.address();
    const double* const numbers = successors.parameters.address();
    WordSample next{{next_step,
                     {symbols, symbols + successors.symbols.size()},
                     {numbers, numbers + successors.parameters.size()}},
                    {}};
    const Rewriting& table = derivation_.tables[derivation_.steps[sample_.modules.step]];
    next.weights.reserve(next.modules.word.size());
    for (std::size_t i = 0; i < sample_.weights.size(); ++i)
      next.weights.insert(next.weights.end(), table.pieces[tokens[i]].length, sample_.weights[i]);
    return next;
  }

  void interpret_sample(WordStream& stream) {
    if (sample_.weights.empty()) return;
    sample_.modules.step = schedule_.end_of_generations();
    const std::size_t each = std::min(kInterpretedSample, longest_sample_ / 8);
    if (sample_.weights.size() > 4 * each) thin(each);
    const LogSize before = size();
    LogSize after = before;
    try {
      after = advance(stream, [&](std::size_t step) { return step == schedule_.size(); });
    } catch (const InputError&) {
      after.segments = after.symbols;  // The last generation may not have that fault.
    } catch (const kernels::OverBudget&) {
      after.segments = after.symbols;
    }
    scale_to_interpreted(sizes_, before, after);
  }

  const Grammar& grammar_;
  bool has_contexts_ = grammar_.has_contexts();
  Schedule schedule_;
  std::unique_ptr<Engine> engine_;
  Derivation derivation_;
  double effort_;
  std::size_t longest_sample_;
  std::vector<std::size_t> longest_successors_;  // By symbol.
  WordSample sample_{derivation_.start};
  std::vector<LogSize> sizes_;
  double work_ = 0;   // That the whole word would take.
  double spent_ = 0;  // On the sample.
  bool is_thinned_ = false;
  bool is_too_long_ = false;
};

}  // namespace

Growth probe_growth(const Grammar& grammar, std::uint64_t seed, const EngineSettings& settings,
                    double effort) {
  // A glance will do for a word that lies far below every limit.
  constexpr double kShareForAGlance = 1.0 / 32;
  constexpr double kLogHarmless = 8;
  if (!grammar.has_contexts() && effort <= kUsualProbingEffort) {
    GrowthProbe glance(grammar, seed, settings, effort * kShareForAGlance);
    Growth growth = glance.measure();
    if (glance.has_reached_the_end() && growth.last().symbols < kLogHarmless) return growth;
  }
  return GrowthProbe(grammar, seed, settings, effort).measure();
}

}  // namespace lsys
