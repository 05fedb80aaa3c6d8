#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "grammar/grammar.hpp"
#include "kernels/plane.hpp"

namespace lsys {

/// Walks a short word on the host, to prepare a block or a node of the graph. Calls
/// `visit(symbol, state, depth)` for each symbol but the brackets, which returns the symbol's net
/// transform. Returns the last state. No ']' may close nothing.
template <class Visit>
kernels::Plane::Transform walk_word(const kernels::Plane& plane, std::span<const Symbol> word,
                                    const Visit& visit) {
  kernels::Plane::Transform state;
  std::vector<kernels::Plane::Transform> saved;
  for (const Symbol symbol : word) {
    if (symbol == kOpen) {
      saved.push_back(state);
    } else if (symbol == kClose) {
      state = saved.back();
      saved.pop_back();
    } else {
      state = plane.compose(state, visit(symbol, state, static_cast<std::uint32_t>(saved.size())));
    }
  }
  return state;
}

}  // namespace lsys
