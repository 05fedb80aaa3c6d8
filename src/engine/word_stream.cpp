#include "engine/word_stream.hpp"

#include <algorithm>

namespace lsys {
namespace {

/// The size of equal parts of `size` that are at most `most`. A full part and a sliver would send
/// ever more slivers through all later generations of a slowly growing word.
std::size_t even_part(std::size_t size, std::size_t most) {
  const std::size_t parts = (size + most - 1) / most;
  return (size + parts - 1) / parts;
}

}  // namespace

WordStream::WordStream(Engine& engine, const Derivation& derivation)
    : engine_(engine),
      derivation_(derivation),
      choices_(engine.memory(), derivation.choices),
      cuts_(engine.memory(), derivation.cuts),
      stack_(engine.memory()),
      taken_(engine.memory()),
      offsets_(engine.memory()),
      derived_(derivation.steps.size() + 1) {
  for (const Rewriting& table : derivation.tables) tables_.emplace_back(engine.memory(), table);
  for (auto stretch = derivation.start.rbegin(); stretch != derivation.start.rend(); ++stretch) {
    const Word& word = stretch->word;
    if (word.empty()) continue;
    engine.memory().upload(push(stretch->step, word.size()).address(), word.data(),
                           word.size() * sizeof(Token));
  }
}

DeviceSpan<const Token> WordStream::next() {
  while (!runs_.empty() && runs_.back().step < derivation_.steps.size()) rewrite_top();
  if (runs_.empty()) return {};
  const std::size_t count = even_part(runs_.back().size, engine_.grain().chunk_symbols);
  const DeviceSpan<const Token> tokens = peek(count, derivation_.chooses_last);
  pop(count);
  return tokens;
}

DeviceSpan<const Token> WordStream::peek(std::size_t count, bool choose) {
  const DeviceSpan<const Token> symbols = stack_.span().slice(stack_.size() - pending_, count);
  if (!choose) return symbols;
  const std::size_t step = runs_.back().step;
  engine_.choose(symbols, {choices_.span(), cuts_.span()},
                 kernels::generation_key(derivation_.seed, step), derived_[step],
                 taken_.resize(count));
  return taken_.span();
}

void WordStream::pop(std::size_t count) {
  derived_[runs_.back().step] += count;
  pending_ -= count;
  runs_.back().size -= count;
  if (runs_.back().size == 0) runs_.pop_back();
}

DeviceSpan<Token> WordStream::push(std::size_t step, std::size_t count) {
  pending_ += count;
  stack_.grow(pending_, /*keep_at_back=*/true);
  runs_.push_back({step, count});
  return stack_.span().slice(stack_.size() - pending_, count);
}

void WordStream::rewrite_top() {
  const auto [step, size] = runs_.back();
  const auto table = tables_[derivation_.steps[step]].table();
  const bool stochastic = !derivation_.choices.empty();

  // Each step that is still to come may leave a run behind, so they share what the stack has left.
  const std::size_t limit = engine_.memory().budget() / 16 / sizeof(Token);
  const std::size_t sharers = std::min<std::size_t>(derivation_.steps.size() - step, 64);
  const std::size_t share =
      std::max<std::size_t>((limit - std::min(limit, pending_)) / sharers, 256);
  const std::size_t room = std::min(share, engine_.grain().chunk_symbols);

  std::size_t count = size;
  kernels::Expansion expansion{};
  for (;;) {
    const double fitting = 0.9 * static_cast<double>(room) / std::max(growth_, 1.0);
    count = even_part(count, std::max<std::size_t>(static_cast<std::size_t>(fitting), 1));
    expansion = engine_.measure(peek(count, stochastic), table.pieces, offsets_);
    growth_ = static_cast<double>(expansion.length) / static_cast<double>(count);
    if (expansion.length <= room || count == 1) break;
  }
  if (!stochastic) {  // The successors are about to overwrite their predecessors.
    engine_.memory().copy(taken_.resize(count).address(), expansion.tokens.address(),
                          count * sizeof(Token));
    expansion.tokens = taken_.span();
  }
  pop(count);
  if (expansion.length > 0) engine_.write(expansion, table, 0, push(step + 1, expansion.length));
}

}  // namespace lsys
