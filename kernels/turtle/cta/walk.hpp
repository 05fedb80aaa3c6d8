// The walk of one tile of a scanned chunk by a CTA. The notes put each strip's start in the world,
// and then all threads walk at once.
#pragma once

#include <cstdint>

#include "kernels/turtle/cta/scan.hpp"
#include "kernels/turtle/turtle_scanner.hpp"

namespace lsys::kernels {

template <class Motion>
class CtaWalk : public CtaStrips<Motion> {
 public:
  using Transform = typename Motion::Transform;
  using CtaStrips<Motion>::CtaStrips;

  /// Puts the states in the world, and takes what a cut hides off the counts. All of `spare` is
  /// free afterwards.
  LSYS_DEVICE void place() {
    const Cta& cta = this->cta;
    const Motion& motion = this->chunk.motion;
    const DeviceSpan<const std::int32_t> anchors = this->own_strips(this->notes.anchors);
    cta.load(this->own_strips(this->notes.ends), this->ends);
    cta.load(this->noted_opens(), this->slots);
    cta.each([&](unsigned thread) {
      if (thread >= anchors.size()) return;
      const Transform anchor = state_of(anchors[thread]);
      this->ends[thread] = motion.compose(anchor, this->ends[thread]);
      for (std::int32_t open = 0; open < this->brackets[thread].unmatched.opens; ++open) {
        const std::uint32_t slot = this->before[thread].opens + open;
        saved().save(slot, motion.compose(anchor, this->slots_over(this->notes.opens).load(slot)));
      }
    });
    cta.each([&](unsigned thread) {
      if (thread < anchors.size())
        starts_[thread] = thread == 0 ? state_of(kTileStart) : this->ends[thread - 1];
    });
    if constexpr (MovesInSpace<Motion>) {
      if (!motion.has_cuts) return;
      this->count([&](unsigned thread, Counter<Motion>& counter) {
        walk(thread,
             [&](const auto& /*frame*/, const Visit& visit) { counter.add(visit.lines.length); });
      });
    }
  }

  /// As TurtleChunk::walk, for one thread and its strip. It follows `place`, and may be repeated.
  template <class Use>
  LSYS_DEVICE void walk(unsigned thread, const Use& use) {
    const Strip strip = this->strip(thread);
    const std::uint32_t stem = this->brackets[thread].stem;
    const std::uint32_t bottom = this->total.opens + this->before[thread].stack;
    const auto tile_depth = static_cast<std::uint32_t>(
        this->chunk.carried_depth + this->chunk.matches.entry_depth(this->tile_number()));
    std::uint32_t top = bottom;
    std::int32_t level = this->before[thread].unmatched.depth();
    Transform state = starts_[thread];
    for (std::uint32_t i = strip.begin; i < strip.end; ++i) {
      const Token token = this->shared.tokens[i];
      level += depth_change(token);
      if (token > kCloseToken) {
        this->chunk.obey(state, token, this->tile.begin + i, tile_depth + level, use);
      } else if (token == kOpenToken) {
        // A '[' on the stem stays open beyond the strip, and `place` has saved its state already.
        if ((stem >> (i - strip.begin) & 1) == 0) saved().save(top++, state);
      } else if (top > bottom) {
        state = saved().load(--top);
      } else {
        const Opener opener = this->opener(thread, level);
        state = opener.tile == kEarlierChunk ? state_of(opener.slot)
                                             : saved().load(this->slot_of(opener));
      }
    }
  }

 private:
  LSYS_DEVICE Slots<Transform> saved() const { return this->slots_over(this->chunk.stacks); }

  LSYS_DEVICE Transform state_of(std::int32_t anchor) const {
    const TurtleChunk<Motion>& chunk = this->chunk;
    const std::uint32_t tile = this->tile_number();
    return chunk.in_world(anchor == kTileStart
                              ? chunk.end_before(tile)
                              : chunk.saved_by(chunk.matches.opener(tile, anchor)));
  }

  PerThread<Transform> starts_;
};

template <class Motion>
struct CountUncut<Motion, StripNotes<Motion>> {
  static constexpr bool kIsCooperative = true;

  TurtleChunk<Motion> chunk;
  StripNotes<Motion> notes;

  LSYS_DEVICE Drawn operator()(const Cta& cta, Interval tile) const {
    LSYS_SHARED CtaMemory shared;
    CtaWalk<Motion> strips(cta, shared, chunk, notes, tile);
    strips.place();
    return strips.drawn;
  }
};

}  // namespace lsys::kernels
