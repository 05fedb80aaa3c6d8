// Pair brackets: in, a whole word and its matches; out, for each bracket, the position of its
// partner. Contexts use it to jump over branches.
#pragma once

#include <cstdint>

#include "kernels/match_brackets.hpp"

namespace lsys::kernels {

inline constexpr std::uint32_t kNoPartner = 0xFFFF'FFFF;

/// Pairs what a tile holds both ends of, and leaves its other opens on its stack, outermost first.
struct PairWithinTile {
  DeviceSpan<const Token> tokens;
  Tiling tiling;
  DeviceSpan<std::uint32_t> stacks;
  DeviceSpan<std::uint32_t> partners;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto [begin, end] = tiling[tile];
    std::size_t top = begin;
    for (auto i = static_cast<std::uint32_t>(begin); i < end; ++i) {
      if (tokens[i] > kCloseToken) continue;
      partners[i] = kNoPartner;
      if (tokens[i] == kOpenToken) {
        stacks[top++] = i;
      } else if (top > begin) {
        partners[i] = stacks[--top];
        partners[stacks[top]] = i;
      }
    }
  }
};

struct PairAcrossTiles {
  DeviceSpan<const Token> tokens;
  Matches matches;
  DeviceSpan<const std::uint32_t> stacks;
  DeviceSpan<std::uint32_t> partners;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    auto i = static_cast<std::uint32_t>(matches.tiling[tile].begin);
    for (std::int32_t close = 0; close < matches.closes(tile); ++i) {
      // Before the tile's last unmatched ']', each '[' is paired within the tile.
      if (tokens[i] == kOpenToken) {
        i = partners[i];
      } else if (tokens[i] == kCloseToken) {
        const Opener opener = matches.opener(tile, close++);
        if (opener.tile == kEarlierChunk) return;
        partners[i] = stacks[opener.tile * matches.tiling.size + opener.slot];
        partners[partners[i]] = i;
      }
    }
  }
};

/// The entries of other tokens are left as they were.
template <class Backend>
void pair_brackets(Backend& backend, DeviceSpan<const Token> tokens,
                   DeviceSpan<std::uint32_t> partners) {
  BracketMatcher<Backend> matcher(backend);
  Buffer<std::uint32_t> storage(backend.memory(), Location::sparse);
  const auto stacks = storage.resize(tokens.size());
  const Matches matches = matcher.match(tokens);
  const Tiling tiling = matches.tiling;
  backend.for_each(tiling.tiles(), tiling.size, PairWithinTile{tokens, tiling, stacks, partners});
  backend.for_each(tiling.tiles(), tiling.size, PairAcrossTiles{tokens, matches, stacks, partners});
}

}  // namespace lsys::kernels
