// How deep in brackets each tile of a chunk lies, and searches for a depth. The '[' of a level is
// in the nearest earlier tile that dips to that level. A tree of minima finds that tile in
// logarithmic time, at any nesting.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/base/tiles.hpp"
#include "kernels/base/token.hpp"

namespace lsys::kernels {

LSYS_DEVICE inline std::int32_t depth_change(Token token) {
  return std::int32_t{token == kOpenToken} - std::int32_t{token == kCloseToken};
}

struct alignas(8) Unmatched {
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
struct alignas(8) Opener {
  std::int32_t tile;
  std::int32_t slot;
};

/// Depths count from the start of the chunk.
struct Nesting {
  static constexpr unsigned kFanOutBits = 4;
  static constexpr std::size_t kFanOut = std::size_t{1} << kFanOutBits;

  Tiling tiling;
  DeviceSpan<const Unmatched> before;  ///< By tile, and one more for the whole chunk.
  /// Each tile's lowest depth; then, tier by tier, the minimum of each full group of kFanOut.
  DeviceSpan<std::int32_t> lowest;

  LSYS_DEVICE std::size_t tiles() const { return before.size() - 1; }
  LSYS_DEVICE std::int32_t entry_depth(std::size_t tile) const { return before[tile].depth(); }

  LSYS_DEVICE std::int32_t closes(std::size_t tile) const {
    return entry_depth(tile) - lowest[tile];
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

/// Fills in a tier of `Nesting::lowest`.
struct GroupMinimum {
  static constexpr bool kIsPerTile = true;

  DeviceSpan<const std::int32_t> tier;
  DeviceSpan<std::int32_t> next_tier;

  LSYS_DEVICE void operator()(std::size_t group) const {
    std::int32_t lowest = tier[group * Nesting::kFanOut];
    for (std::size_t i = 1; i < Nesting::kFanOut; ++i) {
      lowest = std::min(lowest, tier[group * Nesting::kFanOut + i]);
    }
    next_tier[group] = lowest;
  }
};

struct NestingStorage {
  Memory& memory;
  Buffer<Unmatched> before{memory};
  Buffer<std::int32_t> lowest{memory};
};

}  // namespace lsys::kernels
