#include "word/word_stream.hpp"

#include <algorithm>

#include "kernels/base/random.hpp"
#include "lsys/error.hpp"
#include "word/growth.hpp"
#include "word/schedule.hpp"

namespace lsys {
namespace {

// Bracket matching counts in 32 bits.
constexpr std::size_t kLongestWholeWord = std::size_t{1} << 30;
// Contexts read a tile or two to cross a branch.
constexpr std::size_t kLongestSearch = 512;

/// The size of equal parts of `size` that are at most `most`. A full part and a sliver would send
/// ever more slivers through all later generations of a slowly growing word.
std::size_t even_part(std::size_t size, std::size_t most) {
  const std::size_t parts = (size + most - 1) / most;
  return (size + parts - 1) / parts;
}

template <class Work>
void needing_memory_for(const char* purpose, const Work& work) {
  try {
    work();
  } catch (const kernels::OverBudget&) {
    throw kernels::OverBudget(purpose);
  }
}

template <class T>
DeviceSpan<const T> copy_into(Buffer<T>& buffer, kernels::Memory& memory,
                              DeviceSpan<const T> values) {
  if (!buffer.resize(values.size()).empty())
    memory.copy(buffer.span().address(), values.address(), values.size() * sizeof(T));
  return buffer.span();
}

}  // namespace

WordStream::WordStream(Engine& engine, const Derivation& derivation)
    : engine_(engine),
      derivation_(derivation),
      choices_(memory_, derivation.choices),
      cuts_(memory_, derivation.cuts) {
  if (derivation.kept) return;
  needing_memory_for("the tables of its rules", [&] { upload_tables(); });
  push(derivation.start);
}

void WordStream::upload_tables() {
  const Derivation& derivation = derivation_;
  for (const auto& [lengths, block_choices, sites] : derivation.block_choices) {
    block_choice_steps_.push_back({{memory_, lengths}, {memory_, block_choices}, {memory_, sites}});
  }
  const std::size_t tables = derivation.steps.empty() ? 0 : std::ranges::max(derivation.steps) + 1;
  for (std::size_t table = 0; table < tables; ++table)
    tables_.emplace_back(memory_, derivation.tables[table]);
  if (derivation.conditional != nullptr) {
    rules_.reserve(tables);
    for (std::size_t phase = 0; phase < tables; ++phase)
      rules_.emplace_back(memory_, *derivation.conditional, static_cast<Phase>(phase));
    has_contexts_ = derivation.conditional->has_contexts();
  }
}

/// Only random numbers need the counts, and only where they go by a symbol's place.
void WordStream::start_counting() {
  constexpr std::size_t kBesideTheBudget = 16 << 20;
  const Grammar* const grammar = derivation_.conditional;
  if (grammar != nullptr ? !grammar->is_stochastic() || grammar->has_variants()
                         : derivation_.choices.empty())
    return;
  const std::size_t steps = derivation_.steps.size() + 1 + derivation_.block_choices.size();
  if (steps * sizeof(Passed) > memory_.budget() / 4 + kBesideTheBudget)
    throw kernels::OverBudget(
        "the random numbers of all its generations and rounds of decomposition");
  passed_.resize(steps);
}

bool WordStream::fetch_if_empty() {
  if (runs_.empty() && source_) {
    source_(engine_.sizes().chunk_symbols, fetched_);
    push(fetched_);
  }
  return !runs_.empty();
}

kernels::Modules WordStream::next() {
  if (const auto& kept = derivation_.kept)
    return kept_chunks_ < kept->chunks.size() ? kept->chunks[kept_chunks_++] : kernels::Modules{};
  if (!std::exchange(has_started_, true) && passed_.empty()) start_counting();
  while (fetch_if_empty() && runs_.back().step < derivation_.steps.size()) advance();
  if (runs_.empty()) return {};
  if (has_contexts_) taken_.reset();  // It is as large as the word, and the turtle needs the room.
  kernels::Modules chunk = top(even_part(runs_.back().size, engine_.sizes().chunk_symbols));
  if (derivation_.chooses_last) {
    chunk.symbols = decide(chunk);
    choose_in_blocks();
  }
  pop(chunk.symbols.size());
  return chunk;
}

std::shared_ptr<const KeptWord> WordStream::keep(std::size_t most_bytes) && {
  const auto kept = std::make_shared<KeptWord>();
  std::size_t bytes = 0;
  for (kernels::Modules chunk = next(); !chunk.symbols.empty(); chunk = next()) {
    bytes += chunk.symbols.size() * (sizeof(Token) + stride_ * sizeof(double));
    if (bytes > most_bytes) return nullptr;
    if (!has_contexts_) {
      chunk.symbols = copy_into(kept->tokens.emplace_back(memory_), memory_, chunk.symbols);
      chunk.parameters =
          copy_into(kept->parameters.emplace_back(memory_), memory_, chunk.parameters);
    }
    kept->chunks.push_back(chunk);
  }
  if (has_contexts_) {  // The stack holds it whole.
    kept->tokens.push_back(std::move(stack_));
    kept->parameters.push_back(std::move(parameters_));
  }
  return kept;
}

std::size_t WordStream::bookmark_bytes() const {
  return pending_ * (sizeof(Token) + stride_ * sizeof(double)) + passed_.size() * sizeof(Passed);
}

WordStream::Bookmark WordStream::bookmark() const {
  WordPart pending{0, Word(pending_), std::vector<double>(pending_ * stride_)};
  const kernels::Modules modules = top(pending_);
  if (pending_ > 0)
    memory_.download(pending.word.data(), modules.symbols.address(), pending_ * sizeof(Token));
  if (!pending.parameters.empty())
    memory_.download(pending.parameters.data(), modules.parameters.address(),
                     pending.parameters.size() * sizeof(double));
  return {std::move(pending), runs_, passed_, growth_, source_, kept_chunks_};
}

void WordStream::resume(const Bookmark& bookmark) {
  pending_ = 0;
  push(bookmark.pending);
  runs_ = bookmark.runs;
  passed_ = bookmark.passed;
  growth_ = bookmark.growth;
  source_ = bookmark.source;
  kept_chunks_ = bookmark.kept_chunks;
}

WordStream::Rewritten WordStream::rewrite(const WordPart& part) {
  if (!std::exchange(has_started_, true)) start_counting();
  pending_ = 0;
  runs_.clear();
  push(part);
  return rewrite_again();
}

WordStream::Rewritten WordStream::rewrite_again() {
  const std::size_t next_step = rewrite_top(pending_, /*whole=*/true);
  return {taken_.value().tokens.span(), top(pending_), next_step};
}

DeviceSpan<double> WordStream::top_parameters(std::size_t count) const {
  return parameters_.span().slice(parameters_.size() - pending_ * stride_, count * stride_);
}

kernels::Modules WordStream::top(std::size_t count) const {
  return {stack_.span().slice(stack_.size() - pending_, count), top_parameters(count), stride_};
}

/// The tokens that name the successors of the topmost `modules`. Neither lies on the stack after.
DeviceSpan<const Token> WordStream::decide(kernels::Modules& modules) {
  Taken& taken = taken_.value();
  const std::size_t count = modules.symbols.size();
  const std::size_t step = runs_.back().step;
  const std::uint64_t key = kernels::generation_key(derivation_.seed, step);
  const auto fresh_shortcuts = [&] {
    return taken.shortcuts.zeroed(modules.nesting.tiling.tiles() * kernels::kShortcutsPerTile);
  };
  if (!rules_.empty()) {
    if (stride_ > 0) {
      modules.symbols = copy_into(taken.symbols, memory_, modules.symbols);
      modules.parameters = copy_into(taken.parameters, memory_, modules.parameters);
    }
    if (has_contexts_) {
      modules.nesting = engine_.rewrite().measure_nesting(
          modules.symbols, std::min(engine_.sizes().walk_tile, kLongestSearch), taken.nesting);
      modules.shortcuts = fresh_shortcuts();
    }
    const DeviceSpan<Token> tokens = taken.tokens.resize(count);
    engine_.rewrite().select_rules(rules_at(step).table(), modules, round_at(step), tokens);
    if (const auto cutting = rules_at(step).cutting()) {
      modules.shortcuts = fresh_shortcuts();
      engine_.rewrite().cut_branches(*cutting, modules, tokens);
      modules.shortcuts = fresh_shortcuts();
    }
  } else if (!derivation_.choices.empty()) {
    engine_.rewrite().choose(modules.symbols, {choices_.span(), cuts_.span()}, key,
                             symbols_past(step), taken.tokens.resize(count));
  } else {
    copy_into(taken.tokens, memory_, modules.symbols);
  }
  return taken.tokens.span();
}

void WordStream::choose_in_blocks() {
  Taken& taken = taken_.value();
  std::size_t generation = derivation_.steps.size();
  for (const DeviceStep& step : block_choice_steps_) {
    const auto expansion =
        engine_.rewrite().measure_pieces(taken.tokens.span(), step.lengths.span(), taken.offsets);
    ++generation;
    engine_.rewrite().choose_in_blocks(expansion,
                                       {step.block_choices.span(), step.sites.span(), cuts_.span()},
                                       kernels::generation_key(derivation_.seed, generation),
                                       symbols_past(generation), taken.tokens.span());
    symbols_past(generation) += expansion.length;
  }
}

void WordStream::pop(std::size_t count) {
  symbols_past(runs_.back().step) += count;
  pending_ -= count;
  runs_.back().size -= count;
  if (runs_.back().size == 0) runs_.pop_back();
}

DeviceSpan<Token> WordStream::push(std::size_t step, std::size_t count) {
  // With nothing to keep, the old need not sit beside the new.
  if (pending_ == 0 && count > stack_.size()) {
    stack_.resize(count);
    parameters_.resize(count * stride_);
  }
  pending_ += count;
  stack_.grow(pending_, /*keep_at_back=*/true);
  parameters_.grow(pending_ * stride_, /*keep_at_back=*/true);
  runs_.push_back({step, count});
  return stack_.span().slice(stack_.size() - pending_, count);
}

void WordStream::push(const WordPart& part) {
  const auto& [step, word, parameters] = part;
  if (word.empty()) return;
  memory_.upload(push(step, word.size()).address(), word.data(), word.size() * sizeof(Token));
  if (stride_ == 0) return;
  memory_.upload(top_parameters(word.size()).address(), parameters.data(),
                 parameters.size() * sizeof(double));
}

/// Each step that is still to come may leave a run behind, so they share what the stack has left.
std::size_t WordStream::room() const {
  const std::size_t limit = memory_.budget() / 16 / (sizeof(Token) + stride_ * sizeof(double));
  const std::size_t sharers =
      std::min<std::size_t>(derivation_.steps.size() - runs_.back().step, 64);
  const std::size_t share = (limit - std::min(limit, pending_)) / sharers;
  return std::min(std::max(share, 256 / (1 + stride_)), engine_.sizes().chunk_symbols);
}

kernels::Round WordStream::round_at(std::size_t step) {
  const ScheduledStep scheduled = Schedule(*derivation_.conditional)[step];
  return {scheduled.name.key(derivation_.seed), symbols_past(step), 1.0 * scheduled.generation};
}

/// Once no rule has fired, the later rounds of a phase only count the modules.
std::size_t WordStream::step_after(std::size_t step, DeviceSpan<const Token> tokens) {
  if (rules_.empty() || rules_at(step).firings().empty()) return step + 1;
  const std::size_t end = Schedule(*derivation_.conditional)[step].phase_end;
  if (end == step + 1 ||
      engine_.rewrite()
              .measure_pieces(tokens, rules_at(step).firings(), taken_.value().firings)
              .length > 0)
    return step + 1;
  while (++step < end && !passed_.empty()) symbols_past(step) += tokens.size();
  return end;
}

/// A symbol reaches a step only through those before it, so it is enough to hand on those that skip
/// by one step at a time.
std::uint64_t& WordStream::symbols_past(std::size_t step) {
  if (passed_.empty()) return uncounted_ = 0;
  Passed& passed = passed_[step];
  if (step + 1 < derivation_.growing_steps) passed_[step + 1].skipping += passed.skipping;
  return passed.counted += std::exchange(passed.skipping, 0);
}

/// The first in the top run that is worth skipping, or else an empty one at its end.
kernels::Interval WordStream::find_finished_stretch() {
  constexpr std::size_t kStepsBetweenLooks = 64;
  const auto [step, size] = runs_.back();
  // A GPU rewrites far more in the time that a step takes to start.
  const std::size_t least = kLongFinishedStretch * (memory_.is_shared() ? 1 : 16);
  const bool is_worth_a_look = !has_contexts_ && step % kStepsBetweenLooks == 0 && size >= least &&
                               step + 2 * kStepsBetweenLooks <= derivation_.growing_steps;
  if (!is_worth_a_look) return {size, size};
  kernels::HostReader<Token> reader(memory_);
  const std::span<const Token> symbols = reader.read(top(size).symbols);
  std::size_t begin = 0;
  for (std::size_t end = 0; end <= size; ++end) {
    if (end < size && derivation_.is_finished[symbols[end]]) continue;
    if (end - begin >= least) return {begin, end};
    begin = end + 1;
  }
  return {size, size};
}

void WordStream::advance() {
  const auto [begin, end] = find_finished_stretch();
  if (begin > 0) {
    const char* const purpose = has_contexts_
                                    ? "its whole word, which its contexts need"
                                    : "the successors of its rules, which wait to be rewritten";
    needing_memory_for(purpose, [&, count = begin] { rewrite_top(count, has_contexts_); });
    // Else a later stage would fail, and get the blame.
    if (!has_contexts_ &&
        pending_ * (sizeof(Token) + stride_ * sizeof(double)) > memory_.budget() / 2)
      throw kernels::OverBudget(purpose);
  } else {
    if (!passed_.empty()) passed_[runs_.back().step].skipping += end;
    if ((runs_.back().size -= end) == 0) runs_.pop_back();
    runs_.push_back({derivation_.growing_steps, end});
  }
  if (derivation_.on_work) derivation_.on_work(work_);
}

std::size_t WordStream::rewrite_top(std::size_t count, bool whole) {
  const std::size_t step = runs_.back().step;
  const auto table = tables_[derivation_.steps[step]].table();
  kernels::Modules modules;
  kernels::Expansion expansion{};
  do {
    const double fitting = 0.9 * static_cast<double>(room()) / std::max(growth_, 1.0);
    if (!whole)
      count = even_part(count, std::max<std::size_t>(static_cast<std::size_t>(fitting), 1));
    modules = top(count);
    expansion =
        engine_.rewrite().measure_pieces(decide(modules), table.pieces, taken_.value().offsets);
    growth_ = static_cast<double>(expansion.length) / static_cast<double>(count);
  } while (!whole && expansion.length > room() && count > 1);
  if (expansion.length > kLongestWholeWord)
    throw InputError("with contexts, a word can have at most 2^30 symbols; lower -n");

  const std::size_t next_step = step_after(step, expansion.tokens);
  const kernels::Round round = rules_.empty() ? kernels::Round{} : round_at(step);
  pop(count);
  work_ += static_cast<double>(count) + kWorkOfAStep;
  if (expansion.length > 0) {
    engine_.rewrite().write_pieces(expansion, table, 0, push(next_step, expansion.length));
    if (stride_ > 0)
      engine_.rewrite().write_parameters(rules_at(step).table(), modules, expansion, table.pieces,
                                         round, top_parameters(expansion.length));
  }
  if (!rules_.empty() && rules_at(step).may_fail())
    rules_at(step).check_results(Schedule(*derivation_.conditional)[step].generation);
  return next_step;
}

}  // namespace lsys
