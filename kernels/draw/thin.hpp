// Thin: in, blocks of strokes under affine maps; out, about one stroke per grid cell and direction.
// Each stroke bids for its cell's slot. The one nearest the centre wins, and inherits the ink and
// the highest shade of the others. Strokes of another cell that share the slot are simply kept, so
// the table needs no keys and no probing, and the result does not depend on the order of the work.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "kernels/base/atomics.hpp"
#include "kernels/base/random.hpp"
#include "kernels/base/scan.hpp"
#include "kernels/draw/instances.hpp"
#include "kernels/draw/patches.hpp"

namespace lsys::kernels {

inline constexpr float kBlockInk = 0x1p62F;

/// Room in a block that no stroke took.
LSYS_DEVICE inline bool is_gap(const Stroke& stroke) { return std::isnan(stroke.ink); }

struct ThinTable {
  static constexpr unsigned kKeyShift = 38;  // A bid is 26 bits of key, 6 of nearness, 32 of index.

  struct Bid {
    std::size_t slot;
    std::uint64_t value;
  };

  ThinGrid grid;
  float per_cell;
  DeviceSpan<std::uint64_t> winners;
  DeviceSpan<std::uint64_t> ink;     ///< Empty unless wanted.
  DeviceSpan<std::uint32_t> shades;  ///< Empty unless wanted. Bits of floats, which sort alike.

  LSYS_DEVICE Bid bid(std::size_t index, const Segment<float>& line) const {
    const float x = ((line.x0 + line.x1) * 0.5F - grid.min_x) * per_cell;
    const float y = ((line.y0 + line.y1) * 0.5F - grid.min_y) * per_cell;
    const auto column = static_cast<std::int32_t>(x);
    const auto row = static_cast<std::int32_t>(y);
    std::uint64_t key = static_cast<std::uint64_t>(row) * grid.columns + column;
    const float dx = (line.x1 - line.x0) * per_cell;
    const float dy = (line.y1 - line.y0) * per_cell;
    if (grid.by_direction && dx * dx + dy * dy >= 1) {
      const auto bucket = [](float span) {
        return static_cast<std::int64_t>(std::floor(span + 0.5F));
      };
      key += mix((static_cast<std::uint64_t>(bucket(dx)) << 32) + bucket(dy));
    }
    const float off_x = x - static_cast<float>(column) - 0.5F;
    const float off_y = y - static_cast<float>(row) - 0.5F;
    const auto farness = static_cast<std::int32_t>((off_x * off_x + off_y * off_y) * 126);
    const auto nearness = static_cast<std::uint64_t>(63 - std::min(farness, 63));
    // Neighbouring cells take neighbouring slots, which keeps the table in cache.
    return {key & (winners.size() - 1),
            (key * kGoldenGamma) >> kKeyShift << kKeyShift | nearness << 32 | index};
  }

  LSYS_DEVICE bool shares_cell_with_winner(const Bid& bid) const {
    return (winners[bid.slot] ^ bid.value) >> kKeyShift == 0;
  }

  LSYS_DEVICE void inherit(std::size_t index, Stroke& stroke) const {
    const Bid own = bid(index, stroke.line);
    if (!shares_cell_with_winner(own)) return;
    if (!ink.empty()) {
      stroke.ink = static_cast<float>(static_cast<std::int64_t>(ink[own.slot])) / kBlockInk;
    }
    if (!shades.empty()) {
      const auto highest = std::bit_cast<float>(shades[own.slot]);
      stroke.shade0 += highest - stroke.shade1;
      stroke.shade1 = highest;
    }
  }
};

struct BidForCells {
  Tiling tiling;
  InstancedStrokes source;
  ThinTable table;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const ThinTable local = table;
    source.visit(tiling[tile], [&](std::size_t index, const Stroke& stroke) {
      if (is_gap(stroke)) return;
      const ThinTable::Bid bid = local.bid(index, stroke.line);
      atomic_max(local.winners[bid.slot], bid.value);
    });
  }
};

/// Hands each stroke's ink and shade to its winner, and marks and counts the strokes that stay.
struct MergeIntoWinners {
  InstancedStrokes source;
  ThinTable table;
  DeviceSpan<std::uint8_t> stays;

  LSYS_DEVICE std::uint64_t operator()(Interval tile) const {
    const MergeIntoWinners local = *this;
    const ThinTable& cells = local.table;
    std::uint64_t kept = 0;
    source.visit(tile, [&](std::size_t index, const Stroke& stroke) {
      if (is_gap(stroke)) {
        local.stays[index] = 0;
        return;
      }
      const ThinTable::Bid bid = cells.bid(index, stroke.line);
      const bool merges = cells.shares_cell_with_winner(bid);
      if (merges && !cells.ink.empty()) {
        const auto ink = static_cast<std::int64_t>(stroke.ink * kBlockInk);
        atomic_add(cells.ink[bid.slot], static_cast<std::uint64_t>(ink));
      }
      if (merges && !cells.shades.empty()) {
        atomic_max(cells.shades[bid.slot], std::bit_cast<std::uint32_t>(std::abs(stroke.shade1)));
      }
      const std::uint8_t stay = !merges || cells.winners[bid.slot] == bid.value ? 1 : 0;
      local.stays[index] = stay;
      kept += stay;
    });
    return kept;
  }
};

struct KeepWinners {
  Tiling tiling;
  InstancedStrokes source;
  ThinTable table;
  DeviceSpan<const std::uint8_t> stays;
  DeviceSpan<const std::uint64_t> kept_before;
  DeviceSpan<Stroke> kept;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const KeepWinners local = *this;
    const ThinTable& cells = local.table;
    std::size_t at = kept_before[tile];
    source.visit(tiling[tile], [&](std::size_t index, Stroke stroke) {
      if (local.stays[index] == 0 || at >= local.kept.size()) return;
      if (!cells.ink.empty() || !cells.shades.empty()) cells.inherit(index, stroke);
      local.kept[at++] = stroke;
    });
  }
};

struct MarkGaps {
  DeviceSpan<const std::uint64_t> count;
  DeviceSpan<Stroke> kept;

  LSYS_DEVICE void operator()(std::size_t i) const {
    if (i >= count[0]) kept[i] = {{}, 0, 0, NAN};
  }
};

/// `source` has from 1 to 2^32 strokes, whose ink sums to at most 1 and whose shades are from 0
/// to 1. `count` gets how many stay. A GPU does not wait for that: it gives `kept` the size `room`,
/// with gaps at the end or with the last strokes missing.
template <class Backend>
void thin(Backend& backend, const InstancedStrokes& source, const ThinGrid& grid,
          ThinScratch& scratch, std::size_t room, Buffer<Stroke>& kept,
          DeviceSpan<std::uint64_t> count) {
  const ThinTable table{grid, 1 / grid.cell, scratch.winners.zeroed(grid.slots),
                        scratch.ink.zeroed(scratch.with_ink ? grid.slots : 0),
                        scratch.shades.zeroed(scratch.with_shades ? grid.slots : 0)};
  const Tiling tiling = drawing_tiles(backend, source.size());
  const auto stays = scratch.stays.resize(source.size());
  backend.for_each(tiling.tiles(), tiling.size, BidForCells{tiling, source, table});
  const auto before =
      scan_tiles(backend, tiling, MergeIntoWinners{source, table, stays}, scratch.kept_before);
  backend.memory().copy(count.address(), before.address() + tiling.tiles(), sizeof(std::uint64_t));
  const auto strokes = kept.resize(Backend::kIsCpu ? total_of(backend.memory(), before) : room);
  if constexpr (!Backend::kIsCpu) backend.for_each(room, 1, MarkGaps{count, strokes});
  backend.for_each(tiling.tiles(), tiling.size,
                   KeepWinners{tiling, source, table, stays, before, strokes});
}

}  // namespace lsys::kernels
