// Finding a symbol's neighbours along the branches of a whole word, for contexts.
// A short branch is read to its end. Over a long one, the nesting's tree of minima leads to
// the tile where it ends, so no table of partners as long as the word is needed.
// Searches that come into a tile and find nothing all leave it by the same way. The first notes
// where that led, so that no long stretch of branches or ignored symbols is crossed over and over.
#pragma once

#include <cstdint>

#include "kernels/base/atomics.hpp"
#include "kernels/base/wide_access.hpp"
#include "kernels/rewrite/rules.hpp"

namespace lsys::kernels {

inline constexpr std::uint32_t kNowhere = 0xFFFF'FFFF;

struct Neighbours {
  DeviceSpan<const Token> symbols;
  Nesting nesting;
  /// By tile and Way. Zero until a search notes its result, plus 2.
  DeviceSpan<std::uint32_t> shortcuts;
  DeviceSpan<const std::uint8_t> ignored;  ///< By symbol.
  /// The first token that is no bracket. With 0, brackets are symbols like any other.
  Token first_plain = kCloseToken + 1;

  /// Toward the root: over whole branches, and out of the symbol's own.
  LSYS_DEVICE std::uint32_t before(std::uint32_t at) const { return search(at - 1, Way::back); }

  /// Along the axis: over branches unless a '[' is `wanted`, and if a ']' is, over the rest of the
  /// branch.
  LSYS_DEVICE std::uint32_t after(std::uint32_t at, Token wanted = kCloseToken + 1) const {
    if (wanted == kCloseToken) return end_of_branch(at);
    return search(at + 1, wanted == kOpenToken ? Way::into_branch : Way::along);
  }

 private:
  enum class Way : std::uint8_t { back, along, into_branch };

  /// The neighbour, or else where the search goes on in another tile.
  struct Step {
    std::uint32_t at;
    bool is_last;
  };

  LSYS_DEVICE std::uint32_t tile_of(std::uint32_t at) const {
    return at / static_cast<std::uint32_t>(nesting.tiling.size);
  }

  LSYS_DEVICE std::uint32_t search(std::uint32_t from, Way way) const {
    if (from < symbols.size() && symbols[from] >= first_plain && ignored[symbols[from]] == 0)
      return from;
    return search_far(from, way);
  }

  LSYS_RARE LSYS_DEVICE std::uint32_t search_far(std::uint32_t from, Way way) const {
    const auto shortcut = [&](std::uint32_t at) -> std::uint32_t& {
      return shortcuts[tile_of(at) * kShortcutsPerTile + static_cast<std::size_t>(way)];
    };
    const Step first = search_tile(from, way);
    Step step = first;
    std::uint32_t unknown_tiles = 0;
    while (!step.is_last) {
      const std::uint32_t entry = step.at;
      step = search_tile(entry, way);
      if (step.is_last) break;
      if (const std::uint32_t known = atomic_load(shortcut(entry)); known != 0) {
        step = {known - 2, true};
      } else {
        ++unknown_tiles;
      }
    }
    for (std::uint32_t at = first.at; unknown_tiles-- > 0; at = search_tile(at, way).at)
      atomic_max(shortcut(at), step.at + 2);
    return step.at;
  }

  LSYS_DEVICE Step search_tile(std::uint32_t at, Way way) const {
    if (at >= symbols.size()) return {kNowhere, true};
    const auto [begin, end] = nesting.tiling[tile_of(at)];
    WideReader<Token> word(symbols);
    while (at >= begin && at < end) {
      const Token symbol = word[at];
      const bool is_plain = symbol >= first_plain;
      if (way == Way::back) {
        if (is_plain && ignored[symbol] == 0) return {at, true};
        at = !is_plain && symbol == kCloseToken ? start_of_branch(at) : at - 1;
      } else if (way == Way::along && !is_plain && symbol == kOpenToken) {
        if ((at = end_of_branch(at)) != kNowhere) ++at;
      } else if (ignored[symbol] == 0) {
        return {at, true};
      } else {
        ++at;
      }
    }
    return {at, false};
  }

  /// The '[' that is the innermost open one just before `at`.
  LSYS_RARE LSYS_DEVICE std::uint32_t start_of_branch(std::uint32_t at) const {
    WideReader<Token> word(symbols);
    std::int32_t inside = 1;
    for (std::uint32_t tile = tile_of(at);;) {
      while (at > nesting.tiling[tile].begin) {
        if ((inside -= depth_change(word[--at])) == 0) return at;
      }
      const std::int32_t level = nesting.entry_depth(tile) - inside;
      const Opener opener = nesting.find(tile, level);
      if (opener.tile == kEarlierChunk) return kNowhere;
      tile = opener.tile;
      at = static_cast<std::uint32_t>(nesting.tiling[tile].end);
      inside = nesting.entry_depth(tile + 1) - level;
    }
  }

  /// The ']' that closes the innermost branch open just after `at`.
  LSYS_RARE LSYS_DEVICE std::uint32_t end_of_branch(std::uint32_t at) const {
    WideReader<Token> word(symbols);
    std::int32_t inside = 1;
    for (std::size_t tile = tile_of(at++);;) {
      for (const std::size_t end = nesting.tiling[tile].end; at < end; ++at) {
        if ((inside += depth_change(word[at])) == 0) return at;
      }
      const std::int32_t level = nesting.entry_depth(tile + 1) - inside;
      tile = nesting.next_dip(tile, level);
      if (tile == nesting.tiles()) return kNowhere;
      at = static_cast<std::uint32_t>(nesting.tiling[tile].begin);
      inside = nesting.entry_depth(tile) - level;
    }
  }
};

}  // namespace lsys::kernels
