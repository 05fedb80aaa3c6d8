// Count: in, tokens and the counts of what each stands for; out, the counts of them all.
// Counts add, and the extremes of depth shift by the depth reached so far, which associates.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/base/tiles.hpp"
#include "kernels/base/token.hpp"

namespace lsys::kernels {

struct SymbolCounts {
  std::uint64_t symbols = 0;
  std::uint64_t segments = 0;
  std::int64_t depth = 0;  ///< At the end. All depths count from the start.
  std::int64_t lowest = 0;
  std::int64_t highest = 0;

  LSYS_HOST_DEVICE SymbolCounts operator+(const SymbolCounts& next) const {
    return {symbols + next.symbols, segments + next.segments, depth + next.depth,
            std::min(lowest, depth + next.lowest), std::max(highest, depth + next.highest)};
  }
};

struct CountTile {
  DeviceSpan<const Token> tokens;
  DeviceSpan<const SymbolCounts> table;

  LSYS_DEVICE SymbolCounts operator()(Interval tile) const {
    SymbolCounts sum;
    for (std::size_t i = tile.begin; i < tile.end; ++i) sum = sum + table[tokens[i]];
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
