// Emit: in, a scanned chunk and each block's segments in its own frame; out, world segments in word
// order. One walk places the blocks, at offsets from a prefix sum. The write is then tiled over the
// output, and works in the output's precision under an origin that was carried in double.
#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>

#include "kernels/turtle/cta/emit.hpp"
#include "kernels/turtle/placement.hpp"

namespace lsys::kernels {

template <class Motion, class Real, class Notes>
struct PlaceBlocks {
  static constexpr bool kIsCooperative = std::is_base_of_v<Strips, Notes>;

  TurtleChunk<Motion> chunk;
  Notes notes;
  double step;
  DeviceSpan<Placement<Motion, Real>> placements;
  DeviceSpan<std::uint64_t> offsets;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    Drawn at = read_wide(chunk.drawn_before[tile]);
    if (tile == 0) offsets[0] = 0;
    notes.walk(chunk, tile,
               [&](const auto& state, const Visit& visit) { place(state, visit, at); });
  }

  LSYS_DEVICE void operator()(const Cta& cta, std::size_t tile) const {
    LSYS_SHARED CtaMemory shared;
    CtaWalk<Motion> strips(cta, shared, chunk, notes, chunk.matches.tiling[tile]);
    strips.place();
    cta.each([&](unsigned thread) {
      Drawn at = read_wide(chunk.drawn_before[tile]) + strips.drawn_before[thread];
      if (tile == 0 && thread == 0) offsets[0] = 0;
      strips.walk(thread, [&](const auto& state, const Visit& visit) { place(state, visit, at); });
    });
  }

  template <class Frame>
  LSYS_DEVICE void place(const Frame& state, const Visit& visit, Drawn& at) const {
    write_wide(placements[at.blocks],
               Placement<Motion, Real>::of(chunk.motion, state, visit, step));
    at = at + Drawn{visit.lines.length, 1};
    offsets[at.blocks] = at.segments;
  }
};

/// Writes the placed blocks' segments, from the chunk's segment `from` on.
template <class Motion, class Line, bool kIsCpu>
struct EmitPlaced {
  // On a GPU, the threads of a warp share a tile, and write 32 neighbours at a time. A thread then
  // searches all the offsets once for 16 segments.
  static constexpr std::size_t kSharing = kIsCpu ? 1 : 32;
  static constexpr std::size_t kWarpTile = 32 * 16;

  Tiling tiling;
  BlockGeometry<Motion, RealOf<Line>> geometry;
  DeviceSpan<const Placement<Motion, RealOf<Line>>> placements;
  DeviceSpan<const std::uint64_t> offsets;
  std::uint64_t from;
  SegmentArrays<Line> output;

  LSYS_DEVICE void operator()(std::size_t item) const {
    const Interval range = tiling[item / kSharing];
    if constexpr (kIsCpu) {
      emit_runs(range);
    } else {
      emit_strided({range.begin + item % kSharing, range.end});
    }
  }

  LSYS_DEVICE void emit_strided(Interval range) const {
    for (std::size_t at = range.begin, block = 0, reach = offsets.size(); at < range.end;) {
      block += find_offset(offsets.slice(block, reach), from + at);
      const auto placement = read_wide(placements[block]);
      const std::size_t end = std::min<std::size_t>(offsets[block + 1] - from, range.end);
      auto line = static_cast<std::uint32_t>(placement.first_line + from + at - offsets[block]);
      for (; at < end; at += kSharing, line += kSharing)
        emit_block<false>(geometry, {placement.map, line, placement.attributes}, 1, output, at);
      // No placed block is empty, so the next segment lies in one of the next 32.
      ++block;
      reach = std::min(offsets.size() - block, std::size_t{kSharing});
    }
  }

  LSYS_DEVICE void emit_runs(Interval range) const {
    std::size_t at = range.begin;
    for_each_run(offsets, {from + range.begin, from + range.end},
                 [&](std::size_t block, std::size_t skip, std::size_t count) {
                   auto placement = read_wide(placements[block]);
                   placement.first_line += static_cast<std::uint32_t>(skip);
                   emit_block<kIsCpu>(geometry, placement, count, output, at);
                   at += count;
                 });
    finish_streaming_stores();
  }
};

/// On a CPU, storing the placement of a tiny block costs more than drawing it.
template <class Motion, class Line>
struct EmitWhileWalking {
  TurtleChunk<Motion> chunk;
  BlockGeometry<Motion, RealOf<Line>> geometry;
  std::size_t first_tile;
  SegmentArrays<Line> output;

  LSYS_DEVICE void operator()(std::size_t item) const {
    const EmitWhileWalking local = *this;
    const std::size_t tile = first_tile + item;
    const std::size_t before = chunk.drawn_before[first_tile].segments;
    const std::size_t end = chunk.drawn_before[tile + 1].segments - before;
    std::size_t at = chunk.drawn_before[tile].segments - before;
    chunk.walk(tile, [&](const auto& state, const Visit& visit) {
      const auto placement = Placement<Motion, RealOf<Line>>::of(local.chunk.motion, state, visit,
                                                                 local.geometry.step);
      const std::size_t count = visit.lines.length;
      emit_block<true>(local.geometry, placement, count, local.output, at, end - at - count);
      at += count;
    });
    finish_streaming_stores();
  }
};

template <class Backend, class Motion, class Line>
class Emitter {
 public:
  using Real = RealOf<Line>;

  Emitter(Backend& backend, BlockGeometry<Motion, Real> geometry)
      : backend_(backend), geometry_(geometry) {}

  /// Emits what `target.select(count)` picks of the chunk, in windows whose size the target limits.
  /// For each, `target.open(count)` gives the SegmentArrays to fill, and `target.close()` follows.
  template <class Notes, class Target>
  void emit(const TurtleChunk<Motion>& chunk, const Notes& notes, Drawn drawn, Target& target) {
    const Interval wanted = target.select(drawn.segments);
    if (wanted.begin >= wanted.end) return;
    const Tiling walk = chunk.matches.tiling;
    if constexpr (KeepsLines<Notes>) {
      geometry_.lines = notes.lines;
    } else if constexpr (Backend::kIsCpu) {
      if (wanted.end - wanted.begin == drawn.segments && suits_walking(chunk, drawn))
        return emit_while_walking(chunk, target);
    } else if constexpr (std::is_base_of_v<Strips, Notes>) {
      // Where tokens draw more than two segments each, the tiles are too few and too uneven to
      // share out the writing.
      if (drawn.segments <= 2 * walk.count) {
        return in_windows(
            wanted, target, [&](std::uint64_t from, const SegmentArrays<Line>& output) {
              backend_.for_each(
                  walk.tiles(), walk.size,
                  CtaEmitWhileWalking<Motion, Line>{chunk, notes, geometry_, from, output});
            });
      }
    }
    const auto placements = placements_.resize(drawn.blocks);
    const auto offsets = offsets_.resize(drawn.blocks + 1);
    backend_.for_each(
        walk.tiles(), walk.size,
        PlaceBlocks<Motion, Real, Notes>{chunk, notes, geometry_.step, placements, offsets});
    in_windows(wanted, target, [&](std::uint64_t from, const SegmentArrays<Line>& output) {
      using Work = EmitPlaced<Motion, Line, Backend::kIsCpu>;
      const std::size_t cpu_tile =
          backend_.sizes().segment_tile * (output.bypass_cache ? kStreamingTiles : 1);
      const Tiling tiling{output.lines.size(), Backend::kIsCpu ? cpu_tile : Work::kWarpTile};
      backend_.for_each(tiling.tiles() * Work::kSharing, tiling.size / Work::kSharing / 4,
                        Work{tiling, geometry_, placements, offsets, from, output});
    });
  }

 private:
  template <class Target, class Fill>
  void in_windows(Interval wanted, Target& target, const Fill& fill) {
    for (std::uint64_t from = wanted.begin, count = 0; from < wanted.end; from += count) {
      count = std::min(target.window(backend_.sizes().chunk_segments), wanted.end - from);
      fill(from, target.open(count));
      target.close();
    }
  }

  bool suits_walking(const TurtleChunk<Motion>& chunk, Drawn drawn) const {
    const auto before = chunk.drawn_before;
    for (std::size_t tile = 0; tile + 1 < before.size(); ++tile) {
      if (before[tile + 1].segments - before[tile].segments > backend_.sizes().chunk_segments)
        return false;
    }
    return drawn.segments <= drawn.blocks * kSimdRun;
  }

  /// Emits during the walk itself, in windows that each hold whole tiles.
  template <class Target>
  void emit_while_walking(const TurtleChunk<Motion>& chunk, Target& target) {
    const Tiling walk = chunk.matches.tiling;
    for (std::size_t first = 0, end = 0; first < walk.tiles(); first = end) {
      const auto segments_up_to = [&](std::size_t tile) {
        return chunk.drawn_before[tile].segments - chunk.drawn_before[first].segments;
      };
      while (end < walk.tiles() && segments_up_to(end + 1) <= backend_.sizes().chunk_segments)
        ++end;
      if (segments_up_to(end) == 0) continue;
      backend_.for_each(end - first, walk.size,
                        EmitWhileWalking<Motion, Line>{chunk, geometry_, first,
                                                       target.open(segments_up_to(end))});
      target.close();
    }
  }

  Backend& backend_;
  BlockGeometry<Motion, Real> geometry_;
  Buffer<Placement<Motion, Real>> placements_{backend_.memory()};
  Buffer<std::uint64_t> offsets_{backend_.memory()};
};

}  // namespace lsys::kernels
