// Match brackets: in, the nesting of a chunk; out, for each ']' that its own tile does not open,
// the
// '[' that does.
#pragma once

#include <cstdint>

#include "kernels/rewrite/nesting.hpp"

namespace lsys::kernels {

struct Matches : Nesting {
  DeviceSpan<Opener> openers;  ///< A tile's are at the index of its first token, in word order.

  LSYS_DEVICE Opener opener(std::size_t tile, std::int32_t close) const {
    return openers[tile * tiling.size + close];
  }
};

struct FindOpeners {
  static constexpr bool kIsPerTile = true;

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
Matches match_brackets(Backend& backend, const Nesting& nesting, Buffer<Opener>& storage) {
  const Matches matches{nesting, storage.resize(nesting.tiling.count)};
  backend.for_each(nesting.tiling.tiles(), Nesting::kFanOut, FindOpeners{matches});
  return matches;
}

}  // namespace lsys::kernels
