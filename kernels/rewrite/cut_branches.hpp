// Cut branches: in, the symbols of a whole generation and their tokens; out, the token of an empty
// successor for each cutter and the rest of its branch. Those are the symbols that have a cutter
// for their left context, once all else is ignored.
#pragma once

#include "kernels/rewrite/look_up_rules.hpp"

namespace lsys::kernels {

struct CutBranches {
  Tiling tiling;
  Neighbours word;
  Cutting cutting;
  DeviceSpan<Token> tokens;

  LSYS_RARE LSYS_DEVICE std::uint32_t follows_cutter(std::uint32_t at) const {
    return word.before(at) != kNowhere ? 1 : 0;
  }

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto [begin, end] = tiling[tile];
    SavedKinds saved;
    WideReader<Token> symbols(word.symbols);
    std::uint32_t is_cut = follows_cutter(begin);
    for (std::size_t i = begin; i < end; ++i) {
      const Token symbol = symbols[i];
      if (symbol == kOpenToken) saved.push(is_cut);
      if (symbol == kCloseToken) is_cut = saved.empty() ? follows_cutter(i + 1) : saved.pop();
      if (symbol == cutting.cutter) is_cut = 1;
      if (is_cut != 0) tokens[i] = cutting.erased;
    }
  }
};

/// The word's shortcuts must be fresh.
template <class Backend>
void cut_branches(Backend& backend, const Cutting& cutting, const Modules& word,
                  DeviceSpan<Token> tokens) {
  const Tiling tiling{tokens.size(), backend.sizes().walk_tile};
  const Neighbours cutters{word.symbols, word.nesting, word.shortcuts, cutting.others};
  backend.for_each(tiling.tiles(), tiling.size, CutBranches{tiling, cutters, cutting, tokens});
}

}  // namespace lsys::kernels
