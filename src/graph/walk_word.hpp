#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "grammar/grammar.hpp"

namespace lsys {

/// Walks a short word on the host, to prepare a block or a node of the graph. Calls
/// `step(symbol, state, depth)` for each symbol but the brackets, which returns the next state.
/// Returns the last state. No ']' may close nothing.
template <class State, class Step>
State walk_word(std::span<const Symbol> word, const Step& step) {
  State state;
  std::vector<State> saved;
  for (const Symbol symbol : word) {
    if (symbol == kOpen) {
      saved.push_back(state);
    } else if (symbol == kClose) {
      state = saved.back();
      saved.pop_back();
    } else {
      state = step(symbol, state, static_cast<std::uint32_t>(saved.size()));
    }
  }
  return state;
}

}  // namespace lsys
