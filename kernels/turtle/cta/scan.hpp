// The reduction of one tile by a CTA, in shared memory. It repeats in small what
// scan_transforms.hpp does to a chunk. Each thread walks the stem of its strip from the origin. A
// strip hangs from an earlier one, and pointer jumping relates each to an anchor.
#pragma once

#include <cstdint>

#include "kernels/turtle/cta/strips.hpp"
#include "kernels/turtle/scan_transforms.hpp"

namespace lsys::kernels {

template <class Motion>
class CtaScan : public CtaStrips<Motion> {
 public:
  using Transform = typename Motion::Transform;
  using CtaStrips<Motion>::CtaStrips;

  LSYS_DEVICE void scan() {
    const Cta& cta = this->cta;
    const Motion& motion = this->chunk.motion;
    const DeviceSpan<Transform> ends = this->ends;
    PerThread<Transform> tails;
    PerThread<Base> bases;
    cta.each([&](unsigned thread) { ends[thread] = tails[thread] = walk_stem(thread); });
    cta.each([&](unsigned thread) { bases[thread] = base_of(thread); });

    // During the pointer jumping, the array `ends` is borrowed to hold the strips' bases.
    const auto publish = [&](unsigned thread) {
      ends[thread] = bases[thread].transform;
      this->shared.parents[thread] = static_cast<std::int16_t>(bases[thread].parent);
      return bases[thread].parent >= 0;
    };
    while (cta.any(publish)) {
      cta.each([&](unsigned thread) {
        Base& base = bases[thread];
        if (base.parent < 0) return;
        base = {motion.compose(ends[base.parent], base.transform),
                this->shared.parents[base.parent]};
      });
    }

    const DeviceSpan<std::int32_t> anchors = this->own_strips(this->notes.anchors);
    cta.each([&](unsigned thread) {
      const Base& base = bases[thread];
      ends[thread] = motion.compose(base.transform, tails[thread]);
      if (thread < anchors.size()) anchors[thread] = flipped(base.parent);
      for (std::int32_t open = 0; open < this->brackets[thread].unmatched.opens; ++open) {
        const std::uint32_t slot = this->before[thread].opens + open;
        opens().save(slot, motion.compose(base.transform, opens().load(slot)));
      }
    });
  }

  /// Stores the notes, and the summary that later tiles need. The last anchor is the tile's base.
  LSYS_DEVICE void store() {
    const DeviceSpan<Transform> noted_ends = this->own_strips(this->notes.ends);
    this->cta.store(this->ends, noted_ends);
    this->cta.store(this->slots, this->noted_opens());
    this->cta.each([&](unsigned thread) {
      if (thread == 0)
        write_wide(this->chunk.tails[this->tile_number()], this->ends[noted_ends.size() - 1]);
      const Unmatched unmatched = this->total.unmatched;
      for (auto open = static_cast<std::int32_t>(thread); open < unmatched.opens;
           open += kCtaThreads) {
        const Opener opener = this->opener(kCtaThreads, open - unmatched.closes);
        write_wide(this->chunk.opens[this->tile.begin + open], opens().load(this->slot_of(opener)));
      }
    });
  }

 private:
  /// Where a strip's stem starts, relative to where its parent's does.
  struct Base {
    Transform transform;
    std::int32_t parent;  ///< A strip, or a flipped anchor.
  };

  /// Maps an anchor to a negative number, which tells it from a strip, and back again.
  LSYS_DEVICE static std::int32_t flipped(std::int32_t anchor) { return kTileStart - 1 - anchor; }

  LSYS_DEVICE Slots<Transform> opens() const { return this->slots_over(this->notes.opens); }

  LSYS_DEVICE Transform walk_stem(unsigned thread) {
    Transform state;
    std::uint32_t slot = this->before[thread].opens;
    for (std::uint32_t stem = this->brackets[thread].stem; stem != 0; stem &= stem - 1) {
      const std::uint32_t i = this->strip(thread).begin + lowest_bit(stem);
      const Token token = this->shared.tokens[i];
      if (token == kOpenToken) {
        opens().save(slot++, state);
      } else {
        this->chunk.motion.advance(state, this->chunk.blocks[token].net, token,
                                   this->tile.begin + i);
      }
    }
    return state;
  }

  LSYS_DEVICE Base base_of(unsigned thread) {
    if (thread == 0 || this->strip(thread).begin < this->strip(thread).end) {
      const std::int32_t closes = this->brackets[thread].unmatched.closes;
      if (closes > 0) {
        const Opener opener = this->opener(thread, this->before[thread].unmatched.depth() - closes);
        if (opener.tile == kEarlierChunk) return {{}, flipped(opener.slot)};
        return {opens().load(this->slot_of(opener)), opener.tile};
      }
      if (thread > 0) return {this->ends[thread - 1], static_cast<std::int32_t>(thread - 1)};
    }
    return {{}, flipped(kTileStart)};
  }
};

template <class Motion>
struct ReduceTransforms<Motion, StripNotes<Motion>> {
  static constexpr bool kIsCooperative = true;

  TurtleChunk<Motion> chunk;
  StripNotes<Motion> notes;

  LSYS_DEVICE Drawn operator()(const Cta& cta, Interval tile) const {
    LSYS_SHARED CtaMemory shared;
    CtaScan<Motion> strips(cta, shared, chunk, notes, tile);
    strips.scan();
    strips.store();
    return strips.drawn;
  }
};

}  // namespace lsys::kernels
