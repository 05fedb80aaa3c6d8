// Finding a symbol's neighbours along the branches of a whole word, for contexts.
// A short branch is read to its end. Over a long one, the matching pass's tree of minima leads to
// the tile where it ends, so no table of partners as long as the word is needed.
#pragma once

#include <cstdint>

#include "kernels/match_brackets.hpp"

namespace lsys::kernels {

inline constexpr std::uint32_t kNowhere = 0xFFFF'FFFF;

struct Neighbours {
  DeviceSpan<const Token> symbols;
  Matches matches;                         ///< Its openers are not needed.
  DeviceSpan<const std::uint8_t> ignored;  ///< By symbol.

  /// Toward the root: over whole branches, and out of the symbol's own.
  LSYS_DEVICE std::uint32_t before(std::uint32_t at) const {
    while (at-- > 0) {
      const Token symbol = symbols[at];
      if (symbol > kCloseToken && ignored[symbol] == 0) return at;
      if (symbol == kCloseToken && (at = start_of_branch(at)) == kNowhere) break;
    }
    return kNowhere;
  }

  /// Along the axis: over branches unless a '[' is `wanted`, and if a ']' is, over the rest of the
  /// branch.
  LSYS_DEVICE std::uint32_t after(std::uint32_t at, Token wanted = kCloseToken + 1) const {
    if (wanted == kCloseToken) return end_of_branch(at);
    while (++at < symbols.size()) {
      const Token symbol = symbols[at];
      if (symbol == kOpenToken && wanted != kOpenToken) {
        if ((at = end_of_branch(at)) == kNowhere) break;
      } else if (ignored[symbol] == 0) {
        return at;
      }
    }
    return kNowhere;
  }

 private:
  /// The '[' that is the innermost open one just before `at`.
  LSYS_RARE LSYS_DEVICE std::uint32_t start_of_branch(std::uint32_t at) const {
    std::int32_t inside = 1;
    for (std::uint32_t tile = at / static_cast<std::uint32_t>(matches.tiling.size);;) {
      while (at > matches.tiling[tile].begin) {
        if ((inside -= depth_change(symbols[--at])) == 0) return at;
      }
      const std::int32_t level = matches.entry_depth(tile) - inside;
      const Opener opener = matches.find(tile, level);
      if (opener.tile == kEarlierChunk) return kNowhere;
      tile = opener.tile;
      at = static_cast<std::uint32_t>(matches.tiling[tile].end);
      inside = matches.entry_depth(tile + 1) - level;
    }
  }

  /// The ']' that closes the innermost branch open just after `at`.
  LSYS_RARE LSYS_DEVICE std::uint32_t end_of_branch(std::uint32_t at) const {
    std::int32_t inside = 1;
    for (std::size_t tile = at++ / static_cast<std::uint32_t>(matches.tiling.size);;) {
      for (const std::size_t end = matches.tiling[tile].end; at < end; ++at) {
        if ((inside += depth_change(symbols[at])) == 0) return at;
      }
      const std::int32_t level = matches.entry_depth(tile + 1) - inside;
      tile = matches.next_dip(tile, level);
      if (tile == matches.tiles()) return kNowhere;
      at = static_cast<std::uint32_t>(matches.tiling[tile].begin);
      inside = matches.entry_depth(tile) - level;
    }
  }
};

}  // namespace lsys::kernels
