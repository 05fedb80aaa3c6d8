// Count: in, tokens and the counts of what each stands for; out, the counts of them all.
// Counts add, and the extremes of depth shift by the depth reached so far, which associates.
#pragma once

#include "kernels/base/scan.hpp"
#include "kernels/rewrite/cta_nesting.hpp"
#include "kernels/rewrite/tables.hpp"

namespace lsys::kernels {

struct CountTile {
  DeviceSpan<const Token> tokens;
  DeviceSpan<const SymbolCounts> table;

  LSYS_DEVICE SymbolCounts operator()(Interval tile) const {
    SymbolCounts sum;
    for (std::size_t i = tile.begin; i < tile.end; ++i) sum = sum + table[tokens[i]];
    return sum;
  }
};

struct CtaCountTile {
  static constexpr bool kIsCooperative = true;

  CountTile count;
  Strips strips;

  LSYS_DEVICE SymbolCounts operator()(const Cta& cta, Interval tile) const {
    LSYS_SHARED SharedArray<std::byte, 4096> bytes;
    LSYS_SHARED CtaTokens word;
    SharedArena arena(bytes.span());
    DeviceSpan<const SymbolCounts> table = count.table;
    cta.stage(table, arena);
    word.load(cta, count.tokens, tile);
    PerThread<SymbolCounts> sums;
    cta.each([&](unsigned thread) {
      const Strip strip = strips.of(thread, tile);
      sums[thread] = {};
      for (std::uint32_t i = strip.begin; i < strip.end; ++i)
        sums[thread] = sums[thread] + table[word[i]];
    });
    return cta.exclusive_sum(sums);
  }
};

template <class Backend>
SymbolCounts count_symbols(Backend& backend, DeviceSpan<const Token> tokens,
                           DeviceSpan<const SymbolCounts> table, Buffer<SymbolCounts>& scratch) {
  const TileSizes& sizes = backend.sizes();
  const auto total = [&](std::size_t tile_size, const auto& count) {
    return total_of(backend.memory(),
                    scan_tiles(backend, {tokens.size(), tile_size}, count, scratch));
  };
  if constexpr (Backend::kIsCpu) {
    return total(sizes.walk_tile, CountTile{tokens, table});
  } else {
    return total(sizes.cta_tile(), CtaCountTile{{tokens, table}, {sizes.strip_tokens}});
  }
}

}  // namespace lsys::kernels
