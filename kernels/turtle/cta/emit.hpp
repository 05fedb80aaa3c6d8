// A CTA emits the segments of a tile while it walks it. A thread's segments are neighbours, but a
// warp must write neighbours at once. So they gather in shared memory first, as many at a time as
// it has room for.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/turtle/cta/walk.hpp"
#include "kernels/turtle/placement.hpp"

namespace lsys::kernels {

template <class Motion, class Line>
struct CtaEmitWhileWalking {
  static constexpr bool kIsCooperative = true;

  TurtleChunk<Motion> chunk;
  StripNotes<Motion> notes;
  BlockGeometry<Motion, RealOf<Line>> geometry;
  std::uint64_t from;  ///< The chunk's segment that `output` starts with.
  SegmentArrays<Line> output;

  LSYS_DEVICE void operator()(const Cta& cta, std::size_t tile) const {
    const std::uint64_t before = chunk.drawn_before[tile].segments;
    const Interval wanted{std::max(from, before), std::min(from + output.lines.size(),
                                                           chunk.drawn_before[tile + 1].segments)};
    if (wanted.begin >= wanted.end) return;
    LSYS_SHARED CtaMemory shared;
    CtaWalk<Motion> strips(cta, shared, chunk, notes, chunk.matches.tiling[tile]);
    auto staged = geometry;
    cta.stage(staged.lines, strips.tables);
    cta.stage(staged.attributes, strips.tables);
    strips.place();

    const bool has_attributes = !output.attributes.empty();
    const std::uint32_t room =
        static_cast<std::uint32_t>(strips.spare.bytes_left() - kWideBytes) /
        static_cast<std::uint32_t>(sizeof(Line) + (has_attributes ? sizeof(Attributes) : 0));
    const SegmentArrays<Line> gathered{
        strips.spare.template take<Line>(room),
        strips.spare.template take<Attributes>(has_attributes ? room : 0)};
    for (std::uint64_t first = wanted.begin; first < wanted.end; first += room) {
      const auto count =
          static_cast<std::int32_t>(std::min<std::uint64_t>(room, wanted.end - first));
      cta.each([&](unsigned thread) {
        // The place of the thread's first segment within the window. It is negative if that lies
        // before the window.
        auto at = static_cast<std::int32_t>(before + strips.drawn_before[thread].segments - first);
        if (at >= count || at + static_cast<std::int32_t>(strips.own_segments[thread]) <= 0) return;
        strips.walk(thread, [&](const auto& state, Visit visit) {
          const std::int32_t begin = std::max(at, 0);
          visit.lines.first += begin - at;
          at += static_cast<std::int32_t>(visit.lines.length);
          if (begin >= std::min(at, count)) return;
          emit_block<false>(
              staged,
              Placement<Motion, RealOf<Line>>::of(strips.chunk.motion, state, visit, staged.step),
              std::min(at, count) - begin, gathered, begin);
        });
      });
      cta.store(gathered.lines, output.lines.slice(first - from, count));
      if (has_attributes)
        cta.store(gathered.attributes, output.attributes.slice(first - from, count));
    }
  }
};

}  // namespace lsys::kernels
