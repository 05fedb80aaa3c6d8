// Emit: in, a scanned chunk and each block's segments in its own frame; out, world segments in word
// order. One walk places the blocks, at offsets from a prefix sum. The write is then tiled over the
// output, and works in the output's precision under an origin that was carried in double.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/map_segments.hpp"
#include "kernels/plane.hpp"
#include "kernels/scan_turtle.hpp"
#include "kernels/tiles.hpp"

namespace lsys::kernels {

/// Attributes sit beside the positions. An empty span is not written, and costs nothing.
template <class Real>
struct SegmentArrays {
  DeviceSpan<Segment<Real>> lines;
  DeviceSpan<std::uint32_t> depths{};
  bool bypass_cache = false;  ///< A hint: `lines` will not be read soon.
};

template <class Real>
struct BlockGeometry {
  DeviceSpan<const Segment<Real>> lines;
  DeviceSpan<const std::uint32_t> depths;
  double step;
};

template <class Real>
struct Placement {
  Similarity<Real> map;
  std::uint32_t first_line;
  std::uint32_t depth;
};

template <class Real, bool kIsCpu>
LSYS_DEVICE inline void emit_block(const BlockGeometry<Real>& geometry,
                                   const Placement<Real>& placement, std::size_t count,
                                   const SegmentArrays<Real>& output, std::size_t at) {
  const std::size_t first = placement.first_line;
  if (!output.depths.empty()) {
    for (std::size_t i = 0; i < count; ++i) {
      output.depths[at + i] = placement.depth + geometry.depths[first + i];
    }
  }
  if constexpr (kIsCpu) {
    if (count >= kSimdRun) {
      map_segments(placement.map, geometry.lines.slice(first, count).address(), count,
                   output.lines.slice(at, count).address(), output.bypass_cache);
      return;
    }
  }
  for (std::size_t i = 0; i < count; ++i) {
    output.lines[at + i] = placement.map(geometry.lines[first + i]);
  }
}

template <class Real>
struct PlaceBlocks {
  TurtleChunk<Plane> chunk;
  double step;
  DeviceSpan<Placement<Real>> placements;
  DeviceSpan<std::uint64_t> offsets;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    Drawn at = chunk.drawn_before[tile];
    if (tile == 0) offsets[0] = 0;
    chunk.walk(tile, [&](const Plane::Transform& state, Piece lines, std::uint32_t depth) {
      placements[at.blocks] = {chunk.motion.to_world<Real>(state, step), lines.first, depth};
      at = at + Drawn{lines.length, 1};
      offsets[at.blocks] = at.segments;
    });
  }
};

template <class Real, bool kIsCpu>
struct EmitPlaced {
  Tiling tiling;
  BlockGeometry<Real> geometry;
  DeviceSpan<const Placement<Real>> placements;
  DeviceSpan<const std::uint64_t> offsets;
  std::uint64_t from;
  SegmentArrays<Real> output;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const Interval range = tiling[tile];
    std::size_t at = range.begin;
    for_each_run(offsets, {from + range.begin, from + range.end},
                 [&](std::size_t block, std::size_t skip, std::size_t count) {
                   Placement<Real> placement = placements[block];
                   placement.first_line += static_cast<std::uint32_t>(skip);
                   emit_block<Real, kIsCpu>(geometry, placement, count, output, at);
                   at += count;
                 });
    if constexpr (kIsCpu) finish_streaming_stores();
  }
};

/// On a CPU, storing the placement of a tiny block costs more than drawing it.
template <class Real, bool kIsCpu>
struct EmitWhileWalking {
  TurtleChunk<Plane> chunk;
  BlockGeometry<Real> geometry;
  SegmentArrays<Real> output;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const EmitWhileWalking local = *this;
    std::size_t at = chunk.drawn_before[tile].segments;
    chunk.walk(tile, [&](const Plane::Transform& state, Piece lines, std::uint32_t depth) {
      const auto map = local.chunk.motion.template to_world<Real>(state, local.geometry.step);
      emit_block<Real, kIsCpu>(local.geometry, {map, lines.first, depth}, lines.length,
                               local.output, at);
      at += lines.length;
    });
    if constexpr (kIsCpu) finish_streaming_stores();
  }
};

template <class Backend, class Real>
class Emitter {
 public:
  Emitter(Backend& backend, BlockGeometry<Real> geometry)
      : backend_(backend), geometry_(geometry) {}

  /// Emits what `target.select(count)` picks of the chunk, in windows of at most `chunk_segments`.
  /// For each, `target.open(count)` gives the SegmentArrays to fill, and `target.close()` follows.
  template <class Target>
  void emit(const TurtleChunk<Plane>& chunk, Drawn drawn, Target& target) {
    const Interval wanted = target.select(drawn.segments);
    if (wanted.begin >= wanted.end) return;
    const Grain& grain = backend_.grain();
    const Tiling walk = chunk.matches.tiling;
    if constexpr (Backend::kIsCpu) {
      if (wanted.end - wanted.begin == drawn.segments &&
          drawn.segments <= std::min(grain.chunk_segments, drawn.blocks * kSimdRun)) {
        backend_.for_each(
            walk.tiles(), walk.size,
            EmitWhileWalking<Real, true>{chunk, geometry_, target.open(drawn.segments)});
        target.close();
        return;
      }
    }
    const auto placements = placements_.resize(drawn.blocks);
    const auto offsets = offsets_.resize(drawn.blocks + 1);
    backend_.for_each(walk.tiles(), walk.size,
                      PlaceBlocks<Real>{chunk, geometry_.step, placements, offsets});
    for (std::uint64_t from = wanted.begin; from < wanted.end; from += grain.chunk_segments) {
      const Tiling tiling{std::min(grain.chunk_segments, wanted.end - from), grain.segment_tile};
      backend_.for_each(tiling.tiles(), tiling.size / 4,
                        EmitPlaced<Real, Backend::kIsCpu>{tiling, geometry_, placements, offsets,
                                                          from, target.open(tiling.count)});
      target.close();
    }
  }

 private:
  Backend& backend_;
  BlockGeometry<Real> geometry_;
  Buffer<Placement<Real>> placements_{backend_.memory()};
  Buffer<std::uint64_t> offsets_{backend_.memory()};
};

}  // namespace lsys::kernels
