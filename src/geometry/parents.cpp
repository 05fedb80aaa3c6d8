#include "geometry/parents.hpp"

#include <utility>

#include "grammar/recorder.hpp"

namespace lsys {

Parents::Parents(Engine& engine, const Grammar& grammar, const Derivation& derivation)
    : grammar_(grammar),
      derivation_(derivation),
      word_(engine, derivation),
      reader_(engine.memory()) {}

Symbol Parents::next_symbol() {
  while (symbols_.empty()) {
    if (tokens_.empty()) tokens_ = reader_.read(word_.next().symbols);
    if (tokens_.empty()) throw Error("the word has fewer segments than its figure");
    symbols_ = derivation_.blocks[tokens_.front()];
    tokens_ = tokens_.subspan(1);
  }
  return std::exchange(symbols_, symbols_.subspan(1)).front();
}

std::span<const std::int64_t> Parents::of(kernels::Interval segments) {
  while (static_cast<std::size_t>(segments_) < segments.begin) next();
  found_.resize(segments.end - segments.begin);
  for (std::int64_t& parent : found_) parent = next();
  return found_;
}

std::int64_t Parents::next() {
  for (bool draws = false; !draws;) {
    const Symbol symbol = next_symbol();
    if (symbol == kOpen) branches_.push_back(Branch(branches_.back()));
    if (symbol == kClose) branches_.pop_back();
    const Command& command = grammar_.letters[symbol].command;
    bool& is_cut = branches_.back().is_cut;
    is_cut |= command.action == Action::cut;
    for_each_record(Content::lines, command, [&](kernels::Corner /*corner*/) { draws = !is_cut; });
  }
  return std::exchange(branches_.back().last, segments_++);
}

}  // namespace lsys
