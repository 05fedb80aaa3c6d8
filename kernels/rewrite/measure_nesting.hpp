// Measure nesting: in, a chunk of tokens; out, its Nesting. Any run reduces to some unmatched
// closes followed by some unmatched opens, and two such runs join by cancelling in the middle,
// which associates. A scan of them gives each tile's depth.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/base/scan.hpp"
#include "kernels/base/simd.hpp"
#include "kernels/base/wide_access.hpp"
#include "kernels/rewrite/cta_nesting.hpp"

namespace lsys::kernels {

template <bool kIsCpu>
struct ReduceBrackets {
  DeviceSpan<const Token> tokens;
  std::size_t tile_size;
  DeviceSpan<std::int32_t> closes;

  LSYS_DEVICE Unmatched operator()(Interval tile) const {
    Depths start;
    std::size_t i = tile.begin;
    if constexpr (kIsCpu) i += follow_depth(&tokens[i], tile.end - i, start);
    auto [depth, lowest] = start;
    WideReader<Token> word(tokens);
    for (; i < tile.end; ++i) {
      depth += depth_change(word[i]);
      lowest = std::min(lowest, depth);
    }
    closes[tile.begin / tile_size] = -lowest;
    return {-lowest, depth - lowest};
  }
};

struct CtaReduceBrackets {
  static constexpr bool kIsCooperative = true;

  DeviceSpan<const Token> tokens;
  std::size_t tile_size;
  DeviceSpan<std::int32_t> closes;
  Strips strips;

  LSYS_DEVICE Unmatched operator()(const Cta& cta, Interval tile) const {
    LSYS_SHARED CtaTokens word;
    word.load(cta, tokens, tile);
    PerThread<Unmatched> unmatched;
    cta.each([&](unsigned thread) {
      unmatched[thread] = StripBrackets::of(word, strips.of(thread, tile)).unmatched;
    });
    const Unmatched total = cta.exclusive_sum(unmatched);
    cta.each([&](unsigned thread) {
      if (thread == 0) closes[tile.begin / tile_size] = total.closes;
    });
    return total;
  }
};

struct ClosesToLowest {
  static constexpr bool kIsPerTile = true;

  Nesting nesting;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    nesting.lowest[tile] = nesting.entry_depth(tile) - nesting.lowest[tile];
  }
};

/// `tokens` holds from 1 to 2^30 tokens. The result lasts as long as `storage` is left alone.
/// A tile is one thread's, or with `strips` a CTA's.
template <class Backend, class... OptionalStrips>
Nesting measure_nesting(Backend& backend, DeviceSpan<const Token> tokens, std::size_t tile_size,
                        NestingStorage& storage, OptionalStrips... strips) {
  const Tiling tiling{tokens.size(), tile_size};
  const std::size_t tiles = tiling.tiles();
  const auto lowest = storage.lowest.resize(tiles + tiles / (Nesting::kFanOut - 1));
  using Reduce = std::conditional_t<sizeof...(strips) == 0, ReduceBrackets<Backend::kIsCpu>,
                                    CtaReduceBrackets>;
  const auto before =
      scan_tiles(backend, tiling, Reduce{tokens, tiling.size, lowest, strips...}, storage.before);
  const Nesting nesting{tiling, before, lowest};

  backend.for_each(tiles, 1, ClosesToLowest{nesting});
  std::size_t start = 0;
  for (std::size_t size = tiles; size >= Nesting::kFanOut; size /= Nesting::kFanOut) {
    const std::size_t groups = size / Nesting::kFanOut;
    backend.for_each(groups, Nesting::kFanOut,
                     GroupMinimum{lowest.slice(start, size), lowest.slice(start + size, groups)});
    start += size;
  }
  return nesting;
}

}  // namespace lsys::kernels
