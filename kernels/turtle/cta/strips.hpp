// What the turtle's cooperative work items have in common: a tile in shared memory, with its
// brackets matched and its tables staged, and the states that its strips save.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/rewrite/cta_nesting.hpp"
#include "kernels/turtle/turtle_chunk.hpp"

namespace lsys::kernels {

/// An anchor is a turtle state that comes from outside the tile. Anchor k is the state that the
/// tile's k-th unmatched ']' restores. This value stands for the state at the tile's start.
inline constexpr std::int32_t kTileStart = -1;

/// What the scan pass stores about a tile's strips, so that the emit pass need not work it out
/// again. It takes the place of a serial walk's Counter. Each state is relative to the anchor of
/// its strip.
template <class Motion>
struct StripNotes : Strips {
  DeviceSpan<typename Motion::Transform> ends;  ///< By strip of the chunk.
  DeviceSpan<std::int32_t> anchors;             ///< Likewise.
  /// The state at each '[' that its strip leaves open. Those of a tile start at the index of its
  /// first token.
  DeviceSpan<typename Motion::Transform> opens;
};

/// Numbered states: in shared memory as far as that has room, and the rest in global memory.
template <class Transform>
struct Slots {
  DeviceSpan<Transform> shared;
  DeviceSpan<Transform> global;

  LSYS_DEVICE Transform load(std::uint32_t slot) const {
    return slot < shared.size() ? shared[slot] : read_wide(global[slot]);
  }

  LSYS_DEVICE void save(std::uint32_t slot, const Transform& state) const {
    if (slot < shared.size()) {
      shared[slot] = state;
    } else {
      write_wide(global[slot], state);
    }
  }
};

/// It stays under 32 KB with CUB's storage, so that two CTAs fit the 64 KB of an sm_75.
struct CtaMemory {
  static constexpr std::size_t kArenaBytes = 22016;

  CtaTokens tokens;
  CtaNesting nesting;
  SharedArray<std::int16_t, kCtaThreads> parents;
  SharedArray<std::uint16_t, kCtaThreads> first_opens;
  SharedArray<std::byte, 3584> tables;
  SharedArray<std::byte, kArenaBytes> arena;
};

/// A tile's slots hold first each '[' that its strip leaves open, and then a stack for each strip.
struct StripSums {
  Unmatched unmatched;
  std::uint32_t opens = 0;
  std::uint32_t stack = 0;

  LSYS_DEVICE StripSums operator+(const StripSums& next) const {
    return {unmatched + next.unmatched, opens + next.opens, stack + next.stack};
  }
};

template <class Motion>
struct CtaStrips {
  using Transform = typename Motion::Transform;

  /// Loads the tile, matches its brackets and counts what it draws.
  LSYS_DEVICE CtaStrips(const Cta& own_cta, CtaMemory& memory, const TurtleChunk<Motion>& whole,
                        const StripNotes<Motion>& strip_notes, Interval range)
      : cta(own_cta), shared(memory), chunk(whole), notes(strip_notes), tile(range) {
    cta.stage(chunk.blocks, tables);
    chunk.motion.for_each_table([&](auto& table) { cta.stage(table, tables); });
    shared.tokens.load(cta, chunk.tokens, tile);
    cta.each([&](unsigned thread) {
      const StripBrackets own = brackets[thread] = StripBrackets::of(shared.tokens, strip(thread));
      before[thread] = {own.unmatched, static_cast<std::uint32_t>(own.unmatched.opens),
                        own.deepest};
    });
    total = cta.exclusive_sum(before);
    shared.nesting.fill(cta, [&](unsigned thread) {
      shared.first_opens[thread] = static_cast<std::uint16_t>(before[thread].opens);
      return std::pair(before[thread].unmatched, brackets[thread].unmatched);
    });
    count([&](unsigned thread, Counter<Motion>& counter) {
      for (std::uint32_t i = strip(thread).begin; i < strip(thread).end; ++i)
        counter.add(chunk.blocks[shared.tokens[i]].segments.length);
    });
    // The slots leave room for the strips' ends, and at least half of the arena.
    constexpr std::size_t kArena = CtaMemory::kArenaBytes;
    constexpr std::size_t kMostSlots =
        std::min(kArena / 2, kArena - kCtaThreads * sizeof(Transform)) / sizeof(Transform);
    slots = spare.take<Transform>(std::min<std::size_t>(total.opens + total.stack, +kMostSlots));
    ends = SharedArena(spare).take<Transform>(kCtaThreads);
  }

  /// Sums up what `add_strip(thread, counter)` counts.
  template <class AddStrip>
  LSYS_DEVICE void count(const AddStrip& add_strip) {
    cta.each([&](unsigned thread) {
      Counter<Motion> counter;
      add_strip(thread, counter);
      drawn_before[thread] = counter.sum;
      own_segments[thread] = static_cast<std::uint32_t>(counter.sum.segments);
    });
    drawn = cta.exclusive_sum(drawn_before);
  }

  LSYS_DEVICE Strip strip(unsigned thread) const { return notes.of(thread, tile); }

  LSYS_DEVICE std::uint32_t tile_number() const {
    return static_cast<std::uint32_t>(tile.begin) /
           static_cast<std::uint32_t>(chunk.matches.tiling.size);
  }

  /// This tile's part of an array that has an element for each strip.
  template <class T>
  LSYS_DEVICE DeviceSpan<T> own_strips(DeviceSpan<T> by_strip) const {
    const auto [begin, end] = std::pair<std::uint32_t, std::uint32_t>(tile.begin, tile.end);
    return by_strip.slice(begin / notes.size, (end - begin - 1) / notes.size + 1);
  }

  /// The slots for saved states. Those without room in shared memory go to this tile's part of
  /// `by_token`, an array with an element for each token.
  LSYS_DEVICE Slots<Transform> slots_over(DeviceSpan<Transform> by_token) const {
    return {slots, by_token.slice(tile.begin, tile.end - tile.begin)};
  }

  /// The part of the notes' `opens` that belongs in shared memory.
  LSYS_DEVICE DeviceSpan<Transform> noted_opens() const {
    return notes.opens.slice(tile.begin, std::min<std::size_t>(total.opens, slots.size()));
  }

  /// The last '[' before the thread's strip that leads up from `level`. Its `tile` is a strip, or
  /// else its `slot` is an anchor.
  LSYS_DEVICE Opener opener(unsigned thread, std::int32_t level) const {
    return shared.nesting.nesting().find(thread, level);
  }

  LSYS_DEVICE std::uint32_t slot_of(Opener opener) const {
    return shared.first_opens[opener.tile] + opener.slot;
  }

  Cta cta;
  CtaMemory& shared;
  TurtleChunk<Motion> chunk;  ///< With its tables in shared memory.
  const StripNotes<Motion>& notes;
  Interval tile;
  SharedArena tables{shared.tables.span()};  ///< The room that is left for more of them.
  SharedArena spare{shared.arena.span()};    ///< It starts with `ends`.
  DeviceSpan<Transform> slots;
  DeviceSpan<Transform> ends;  ///< By strip.
  PerThread<StripBrackets> brackets;
  PerThread<StripSums> before;
  StripSums total;
  PerThread<std::uint32_t> own_segments;
  PerThread<Drawn> drawn_before;
  Drawn drawn;
};

}  // namespace lsys::kernels
