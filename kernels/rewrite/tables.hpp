// What the rewriting passes take and give, for grammars without contexts or parameters.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "kernels/base/device_span.hpp"
#include "kernels/base/token.hpp"

namespace lsys::kernels {

/// A short piece is copied with up to this many bytes, so a table needs that much padding.
inline constexpr std::size_t kCopyBytes = 64;

template <class Item>
struct PieceTable {
  DeviceSpan<const Piece> pieces;  ///< By token.
  DeviceSpan<const Item> items;
  std::size_t longest;        ///< In items.
  bool bypass_cache = false;  ///< A hint: the output will not be read soon.
};

/// Tokens whose pieces have been measured. It lasts as long as the tokens and the scratch buffer.
struct Expansion {
  DeviceSpan<const Token> tokens;
  DeviceSpan<const std::uint64_t> offsets;  ///< By tile.
  std::uint64_t length;
};

/// A symbol's token is `first_token` plus the number of its cuts that the random bits exceed.
/// The first three are inline and padded with the maximum, so the usual case has no branch.
struct alignas(16) Choice {
  std::uint32_t cut0;
  std::uint32_t cut1;
  std::uint32_t cut2;
  Token first_token;
  Token further_cuts;  ///< How many follow in the table of cuts, from `first_token + 3` on.
};

struct ChoiceTable {
  DeviceSpan<const Choice> choices;      ///< By symbol.
  DeviceSpan<const std::uint32_t> cuts;  ///< By token. Empty if no symbol has further cuts.
};

/// A random symbol in a token's word. Its alternative is one digit of the new token.
struct RandomSite {
  Choice choice;
  std::uint64_t state_offset;  ///< Its position in the word, times kGoldenGamma.
  std::uint32_t place_value;
};

struct BlockChoice {
  Piece sites;
  std::uint32_t length;
  std::uint32_t first_token;
};

struct BlockChoiceTable {
  DeviceSpan<const BlockChoice> block_choices;  ///< By token.
  DeviceSpan<const RandomSite> sites;
  DeviceSpan<const std::uint32_t> cuts;  ///< As in ChoiceTable.
};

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

}  // namespace lsys::kernels
