// Local segments: a way for a CPU to walk a word of single symbols once instead of twice.
// While a tile is reduced, its segments are noted in its own frame. Each run between unmatched ']'
// is then a block like any other, and the emit pass maps it into place, in the output's precision.
#pragma once

#include <cstdint>

#include "kernels/turtle/turtle_chunk.hpp"

namespace lsys::kernels {

/// The segments of each tile, in the tile's own frame. In both arrays, a tile's entries start at
/// the index of its first token.
template <class Motion, class Real>
struct LocalSegments {
  using Transform = typename Motion::Transform;

  DeviceSpan<typename Motion::template Line<Real>> lines;
  DeviceSpan<std::uint32_t> run_ends;  ///< In `lines`, for each run but the tile's last.
  std::size_t next_line = 0;
  std::size_t next_run = 0;

  LSYS_DEVICE void start(Interval tile) { next_line = next_run = tile.begin; }

  /// It notes every symbol and keeps only those that draw, which spares it a branch.
  LSYS_DEVICE void step(const Transform& from, const Transform& to, std::uint32_t segments) {
    lines[next_line] = Motion::template line_between<Real>(from, to);
    next_line += segments;
  }

  LSYS_DEVICE void restart() { run_ends[next_run++] = static_cast<std::uint32_t>(next_line); }

  LSYS_DEVICE Drawn drawn(Interval tile) const {
    return {next_line - tile.begin, next_run - tile.begin + 1};
  }

  /// Calls `use(state, visit)` for each run of a scanned tile, as TurtleChunk::walk does for
  /// tokens.
  template <class Use>
  LSYS_DEVICE void walk(const TurtleChunk<Motion>& chunk, std::size_t tile, Use&& use) const {
    const std::size_t begin = chunk.matches.tiling[tile].begin;
    const std::int32_t closes = chunk.matches.closes(tile);
    const std::size_t end =
        begin + chunk.drawn_before[tile + 1].segments - chunk.drawn_before[tile].segments;
    auto first = static_cast<std::uint32_t>(begin);
    for (std::int32_t run = 0; run <= closes; ++run) {
      const std::uint32_t last =
          run < closes ? run_ends[begin + run] : static_cast<std::uint32_t>(end);
      use(run == 0 ? chunk.state_before(tile) : chunk.restore(chunk.matches.opener(tile, run - 1)),
          Visit{{first, last - first}, 0, 1});
      first = last;
    }
  }
};

}  // namespace lsys::kernels
