#include "graph/growth/last_round.hpp"

#include <numeric>

#include "word/schedule.hpp"

namespace lsys {

TwoGenerations::TwoGenerations(System system)
    : fraction(system.fraction), older(std::move(system)), newer(older) {
  ++newer.system.iterations;
}

LastRound::Ending::Ending(Engine& engine, const Grammar& from, std::uint64_t seed)
    : grammar(from),
      derivation(make_derivation(from, Shortcut::none, 0, seed)),
      stream(engine, derivation) {}

void LastRound::Ending::take(WordPart modules) {
  word = std::move(modules);
  ends.resize(word.word.size());
  std::iota(ends.begin(), ends.end(), 1);
  while (word.step < derivation.steps.size() && !word.word.empty()) {
    const Rewriting& table = derivation.tables[derivation.steps[word.step]];
    const auto [tokens, successors, next_step] = stream.rewrite(word);
    std::size_t passed = 0;
    std::size_t length = 0;
    for (std::size_t& end : ends) {
      for (; passed < end; ++passed) length += table.pieces[tokens[passed]].length;
      end = length;
    }
    const auto& [symbols, parameters, stride, nesting, shortcuts] = successors;
    word = {next_step,
            {symbols.address(), symbols.address() + symbols.size()},
            {parameters.address(), parameters.address() + parameters.size()}};
  }
}

void LastRound::Ending::gather(std::size_t module, std::vector<Command>& commands) const {
  commands.clear();
  for (std::size_t i = module > 0 ? ends[module - 1] : 0; i < ends[module]; ++i) {
    const Symbol symbol = word.word[i];
    const Command command = command_of(grammar.letters[symbol],
                                       std::span(word.parameters).subspan(i * derivation.stride));
    if (symbol <= kClose) commands.push_back(symbol == kOpen ? kOpening : kClosing);
    if (command.action != Action::none) commands.push_back(command);
  }
}

LastRound::LastRound(Engine& engine, const TwoGenerations& rules, std::uint64_t seed)
    : rules_(rules), older_(engine, rules.older, seed), newer_(engine, rules.newer, seed) {}

void LastRound::take(WordPart modules) {
  modules.step = Schedule(rules_.older).end_of_generations();
  older_.take(modules);
  newer_.take(std::move(modules));
}

const Blend& LastRound::blend_of(std::size_t module, const Surroundings& surroundings) {
  older_.gather(module, before_);
  newer_.gather(module, after_);
  blend(before_, after_, rules_.fraction, surroundings, blended_);
  for (GrowingCommand& one : blended_.commands) {  // Its letters are then fewer.
    if (one.command.action == Action::draw && !rules_.older.system.tropism) one.command.share = 1;
  }
  return blended_;
}

}  // namespace lsys
