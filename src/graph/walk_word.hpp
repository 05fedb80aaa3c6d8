#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "grammar/grammar.hpp"

namespace lsys {

/// Walks a short word on the host, to prepare a block or a node of the graph. Calls
/// `step(position, state, depth)` for each symbol but the brackets, which returns the next state.
/// Returns the last state. No ']' may close nothing.
template <class State, class Items, class Step>
State walk_word(const Items& word, const Step& step) {
  State state;
  std::vector<State> saved;
  for (std::size_t position = 0; position < word.size(); ++position) {
    if (word[position] == kOpen) {
      saved.push_back(state);
    } else if (word[position] == kClose) {
      state = saved.back();
      saved.pop_back();
    } else {
      state = step(position, state, static_cast<std::uint32_t>(saved.size()));
    }
  }
  return state;
}

}  // namespace lsys
