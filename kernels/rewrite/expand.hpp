// Expand: in, tokens and a table with a piece for each; out, the pieces end to end.
// Lengths are summed per tile and scanned into 64-bit offsets. The write is tiled over the output,
// so that neighbouring work items write neighbouring bytes, however uneven the pieces are.
// With successors as the pieces this rewrites a generation; with UTF-8 it spells one.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "kernels/base/scan.hpp"
#include "kernels/base/simd.hpp"
#include "kernels/base/wide_access.hpp"
#include "kernels/rewrite/tables.hpp"

namespace lsys::kernels {

struct SumLengths {
  DeviceSpan<const Token> tokens;
  DeviceSpan<const Piece> pieces;

  LSYS_DEVICE std::uint64_t operator()(Interval tile) const {
    std::uint64_t length = 0;
    WideReader<Token> word(tokens);
    for (std::size_t i = tile.begin; i < tile.end; ++i) length += pieces[word[i]].length;
    return length;
  }
};

template <class Item, bool kIsCpu>
struct WritePieces {
  Tiling tiling;
  std::size_t skew;  ///< The tiling starts this far before the output.
  DeviceSpan<const Token> tokens;
  std::size_t read_tile;
  DeviceSpan<const std::uint64_t> offsets;
  PieceTable<Item> table;
  std::uint64_t from;
  DeviceSpan<Item> output;

  LSYS_DEVICE Interval part(std::size_t tile) const {
    return {std::max(tiling[tile].begin, skew) - skew, std::max(tiling[tile].end, skew) - skew};
  }

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto [begin, end] = part(tile);
    WideReader<Token> word(tokens);
    WideWriter<Item> writer(output);
    const std::size_t read = find_offset(offsets, from + begin);
    std::size_t next = read * read_tile;
    std::uint64_t skip = from + begin - offsets[read];
    for (std::uint32_t length = 0; skip >= (length = table.pieces[word[next]].length); ++next)
      skip -= length;

    for (std::size_t at = begin; at < end; skip = 0) {
      const Piece piece = table.pieces[word[next++]];
      const std::size_t count = std::min<std::size_t>(piece.length - skip, end - at);
      copy(table.items.slice(piece.first + skip, count), at, writer);
      at += count;
      if constexpr (kIsCpu) {
        if (table.longest * sizeof(Item) <= 16) copy_short_pieces<16, true>(next, at, end);
        copy_short_pieces<kCopyBytes, false>(next, at, end);
      }
    }
    if constexpr (kIsCpu) {
      if (table.bypass_cache) finish_streaming_stores();
    }
  }

  LSYS_DEVICE void copy(DeviceSpan<const Item> items, std::size_t at,
                        WideWriter<Item>& writer) const {
    if constexpr (kIsCpu) {
      constexpr std::size_t kWorthBypassing = 512;
      const std::size_t bytes = items.size() * sizeof(Item);
      if (table.bypass_cache && bytes >= kWorthBypassing)
        return copy_bypassing_cache(output.address() + at, items.address(), bytes);
      std::memcpy(output.address() + at, items.address(), bytes);
    } else {
      for (std::size_t i = 0; i < items.size(); ++i) writer.set(at + i, items[i]);
    }
  }

  // Copies of a fixed size are quicker, but write past a piece's end. So this stops before they
  // could reach the next tile.
  template <std::size_t kBytes, bool kAllFit>
  LSYS_DEVICE void copy_short_pieces(std::size_t& next, std::size_t& at, std::size_t end) const {
    constexpr std::size_t kItems = kBytes / sizeof(Item);
    constexpr std::size_t kUnrolled = kAllFit ? 8 : 1;
    const WritePieces local = *this;  // Else each store could alias the members.
    while (at + kUnrolled * kItems <= end) {
      for (std::size_t i = 0; i < kUnrolled; ++i) {
        const Piece& piece = local.table.pieces[local.tokens[next]];
        const std::uint32_t length = piece.length;
        if (!kAllFit && length > kItems) return;
        copy_fixed<kBytes>(&local.output[at], &local.table.items[piece.first]);
        at += length;
        ++next;
      }
    }
  }
};

/// A CTA takes a run of those work items, and first stages all that they read in shared memory: the
/// table, the tokens that they come from, and the offsets of those.
template <class Item>
struct CtaWritePieces {
  static constexpr bool kIsCooperative = true;
  static constexpr std::size_t kStagedBytes = 15 << 10;

  Tiling runs;  ///< Of the work items.
  WritePieces<Item, false> write;

  LSYS_DEVICE void operator()(const Cta& cta, std::size_t run) const {
    const Interval items = runs[run];
    LSYS_SHARED SharedArray<std::size_t, 2> read_tiles;  // Of its first position, and of its last.
    cta.each([&](unsigned thread) {
      if (thread >= 2) return;
      const std::size_t position =
          thread == 0 ? write.part(items.begin).begin
                      : std::max<std::size_t>(write.part(items.end - 1).end, 1) - 1;
      read_tiles[thread] = find_offset(write.offsets, write.from + position);
    });
    WritePieces<Item, false> staged = write;
    const Tiling reading{write.tokens.size(), write.read_tile};
    const std::size_t first_token = reading[read_tiles[0]].begin;
    staged.tokens = write.tokens.slice(first_token, reading[read_tiles[1]].end - first_token);
    staged.offsets = write.offsets.slice(read_tiles[0], read_tiles[1] + 1 - read_tiles[0]);
    LSYS_SHARED SharedArray<std::byte, kStagedBytes> bytes;
    SharedArena arena(bytes.span());
    cta.stage(staged.offsets, arena);
    cta.stage(staged.tokens, arena);
    // A large table is not worth copying for the little of it that one run reads.
    if (write.table.items.size() <= runs.size * write.tiling.size) {
      cta.stage(staged.table.pieces, arena);
      cta.stage(staged.table.items, arena);
    }
    cta.wait();
    cta.each([&](unsigned thread) {
      for (std::size_t item = items.begin + thread; item < items.end; item += kCtaThreads)
        staged(item);
    });
  }
};

/// Sums the lengths of the tokens' pieces. `tokens` must not be empty.
template <class Backend>
Expansion measure_pieces(Backend& backend, DeviceSpan<const Token> tokens,
                         DeviceSpan<const Piece> pieces, Buffer<std::uint64_t>& scratch) {
  const auto offsets = scan_tiles(backend, {tokens.size(), backend.sizes().read_tile},
                                  SumLengths{tokens, pieces}, scratch);
  return {tokens, offsets, total_of(backend.memory(), offsets)};
}

/// Fills `output` with the expansion from position `from` on.
template <class Backend, class Item>
void write_pieces(Backend& backend, const Expansion& expansion, PieceTable<Item> table,
                  std::uint64_t from, DeviceSpan<Item> output) {
  const TileSizes& sizes = backend.sizes();
  const auto work = [&](Tiling tiling) {
    return WritePieces<Item, Backend::kIsCpu>{tiling,
                                              tiling.count - output.size(),
                                              expansion.tokens,
                                              sizes.read_tile,
                                              expansion.offsets,
                                              table,
                                              from,
                                              output};
  };
  if constexpr (Backend::kIsCpu) {
    const Tiling tiling{output.size(),
                        sizes.write_tile * (table.bypass_cache ? kStreamingTiles : 1)};
    backend.for_each(tiling.tiles(), tiling.size / 4, work(tiling));
  } else if (!output.empty()) {
    // A thread writes one aligned word at a time, and four in all.
    const Tiling words{skew_of(output) + output.size(),
                       std::min(sizes.write_tile, kWideBytes / sizeof(Item))};
    const Tiling runs{words.tiles(), std::size_t{4} * sizes.strips};
    backend.for_each(runs.tiles(), runs.size * words.size, CtaWritePieces<Item>{runs, work(words)});
  }
}

}  // namespace lsys::kernels
