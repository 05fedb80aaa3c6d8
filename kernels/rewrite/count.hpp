// Count: in, tokens and the counts of what each stands for; out, the counts of them all.
// Counts add, and the extremes of depth shift by the depth reached so far, which associates.
#pragma once

#include "kernels/base/scan.hpp"
#include "kernels/base/wide_access.hpp"
#include "kernels/rewrite/tables.hpp"

namespace lsys::kernels {

struct CountTile {
  DeviceSpan<const Token> tokens;
  DeviceSpan<const SymbolCounts> table;

  LSYS_DEVICE SymbolCounts operator()(Interval tile) const {
    SymbolCounts sum;
    WideReader<Token> word(tokens);
    for (std::size_t i = tile.begin; i < tile.end; ++i) sum = sum + table[word[i]];
    return sum;
  }
};

template <class Backend>
SymbolCounts count_symbols(Backend& backend, DeviceSpan<const Token> tokens,
                           DeviceSpan<const SymbolCounts> table, Buffer<SymbolCounts>& scratch) {
  const Tiling tiling{tokens.size(), backend.sizes().walk_tile};
  return total_of(backend.memory(), scan_tiles(backend, tiling, CountTile{tokens, table}, scratch));
}

}  // namespace lsys::kernels
