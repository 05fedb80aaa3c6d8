// Match brackets: in, a chunk of tokens; out, for each ']' that its own tile does not open, the
// '[' that does. Any run reduces to some unmatched closes followed by some unmatched opens, and two
// such runs join by cancelling in the middle, which associates. A scan of them gives each tile's
// depth, and the '[' of a level is in the nearest earlier tile that dips to that level. A tree of
// minima finds that tile in logarithmic time, at any nesting.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/base/simd.hpp"
#include "kernels/base/tiles.hpp"
#include "kernels/base/token.hpp"

namespace lsys::kernels {

LSYS_DEVICE inline std::int32_t depth_change(Token token) {
  return std::int32_t{token == kOpenToken} - std::int32_t{token == kCloseToken};
}

struct Unmatched {
  std::int32_t closes = 0;
  std::int32_t opens = 0;

  LSYS_HOST_DEVICE std::int32_t depth() const { return opens - closes; }

  LSYS_HOST_DEVICE Unmatched operator+(const Unmatched& next) const {
    const std::int32_t paired = std::min(opens, next.closes);
    return {closes + next.closes - paired, opens + next.opens - paired};
  }
};

inline constexpr std::int32_t kEarlierChunk = -1;

/// A '[' that its tile leaves open: the `slot`-th such, outermost first. With `tile` equal to
/// kEarlierChunk, `slot` counts down from the innermost branch that was open when the chunk began.
struct Opener {
  std::int32_t tile;
  std::int32_t slot;
};

/// The result of the pass. Depths count from the start of the chunk.
struct Matches {
  static constexpr unsigned kFanOutBits = 4;
  static constexpr std::size_t kFanOut = std::size_t{1} << kFanOutBits;

  Tiling tiling;
  DeviceSpan<const Unmatched> before;  ///< By tile, and one more for the whole chunk.
  /// Each tile's lowest depth; then, tier by tier, the minimum of each full group of kFanOut.
  DeviceSpan<std::int32_t> lowest;
  DeviceSpan<Opener> openers;  ///< A tile's are at the index of its first token, in word order.

  LSYS_DEVICE std::size_t tiles() const { return before.size() - 1; }
  LSYS_DEVICE std::int32_t entry_depth(std::size_t tile) const { return before[tile].depth(); }

  LSYS_DEVICE std::int32_t closes(std::size_t tile) const {
    return entry_depth(tile) - lowest[tile];
  }

  LSYS_DEVICE Opener opener(std::size_t tile, std::int32_t close) const {
    return openers[tile * tiling.size + close];
  }

  /// The last '[' before `tile` that leads from depth `level` to the next.
  LSYS_DEVICE Opener find(std::size_t tile, std::int32_t level) const {
    std::size_t tier_start = 0;
    unsigned shift = 0;
    std::size_t end = tile;
    for (;;) {
      while (end % kFanOut != 0 && lowest[tier_start + end - 1] > level) --end;
      if (end % kFanOut != 0) break;
      if (end == 0) return {kEarlierChunk, -1 - level};
      end /= kFanOut;
      tier_start += tiles() >> shift;
      shift += kFanOutBits;
    }
    while (shift > 0) {
      shift -= kFanOutBits;
      tier_start -= tiles() >> shift;
      end *= kFanOut;
      while (lowest[tier_start + end - 1] > level) --end;
    }
    return {static_cast<std::int32_t>(end - 1), level - lowest[end - 1]};
  }

  /// The first tile after `tile` that dips to depth `level`, or the number of tiles.
  LSYS_DEVICE std::size_t next_dip(std::size_t tile, std::int32_t level) const {
    std::size_t tier_start = 0;
    unsigned shift = 0;
    for (std::size_t at = tile + 1;;) {
      if (at < tiles() >> shift && lowest[tier_start + at] > level) {
        if (++at % kFanOut != 0) continue;
        at /= kFanOut;
        tier_start += tiles() >> shift;
        shift += kFanOutBits;
      } else if (shift == 0) {
        return at;
      } else {
        shift -= kFanOutBits;
        tier_start -= tiles() >> shift;
        at *= kFanOut;
      }
    }
  }
};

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
    for (; i < tile.end; ++i) {
      depth += depth_change(tokens[i]);
      lowest = std::min(lowest, depth);
    }
    closes[tile.begin / tile_size] = -lowest;
    return {-lowest, depth - lowest};
  }
};

struct ClosesToLowest {
  Matches matches;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    matches.lowest[tile] = matches.entry_depth(tile) - matches.lowest[tile];
  }
};

struct GroupMinimum {
  DeviceSpan<const std::int32_t> tier;
  DeviceSpan<std::int32_t> next_tier;

  LSYS_DEVICE void operator()(std::size_t group) const {
    std::int32_t lowest = tier[group * Matches::kFanOut];
    for (std::size_t i = 1; i < Matches::kFanOut; ++i) {
      lowest = std::min(lowest, tier[group * Matches::kFanOut + i]);
    }
    next_tier[group] = lowest;
  }
};

struct FindOpeners {
  Matches matches;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const std::int32_t depth = matches.entry_depth(tile);
    const std::int32_t closes = matches.closes(tile);
    Opener opener{};
    for (std::int32_t close = 0; close < closes; ++close) {
      if (opener.tile != kEarlierChunk && opener.slot > 0) {
        --opener.slot;
      } else {
        opener = matches.find(tile, depth - 1 - close);
      }
      matches.openers[tile * matches.tiling.size + close] = opener;
    }
  }
};

template <class Backend>
class BracketMatcher {
 public:
  explicit BracketMatcher(Backend& backend)
      : backend_(backend),
        before_(backend.memory()),
        lowest_(backend.memory()),
        openers_(backend.memory(), Location::sparse) {}

  /// `tokens` holds from 1 to 2^30 tokens. The result lasts until the next call.
  Matches match(DeviceSpan<const Token> tokens) {
    Matches matches = survey(tokens, backend_.sizes().walk_tile);
    matches.openers = openers_.resize(tokens.size());
    backend_.for_each(matches.tiling.tiles(), Matches::kFanOut, FindOpeners{matches});
    return matches;
  }

  /// The same without the openers: only the depths and their tree.
  Matches survey(DeviceSpan<const Token> tokens, std::size_t tile_size) {
    const Tiling tiling{tokens.size(), tile_size};
    const std::size_t tiles = tiling.tiles();
    const auto lowest = lowest_.resize(tiles + tiles / (Matches::kFanOut - 1));
    const auto before = scan_tiles(
        backend_, tiling, ReduceBrackets<Backend::kIsCpu>{tokens, tiling.size, lowest}, before_);
    const Matches matches{tiling, before, lowest, {}};

    backend_.for_each(tiles, 1, ClosesToLowest{matches});
    std::size_t start = 0;
    for (std::size_t size = tiles; size >= Matches::kFanOut; size /= Matches::kFanOut) {
      const std::size_t groups = size / Matches::kFanOut;
      backend_.for_each(
          groups, Matches::kFanOut,
          GroupMinimum{lowest.slice(start, size), lowest.slice(start + size, groups)});
      start += size;
    }
    return matches;
  }

 private:
  Backend& backend_;
  Buffer<Unmatched> before_;
  Buffer<std::int32_t> lowest_;
  Buffer<Opener> openers_;
};

}  // namespace lsys::kernels
