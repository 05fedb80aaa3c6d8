// Scan transforms: in, a chunk of tokens, their matches, and a transform for each token; out, the
// turtle's state at the start of each tile. Transforms compose associatively in the turtle's own
// frame. So each tile is walked from the origin, a scan collapses the plain runs of the forest of
// tiles, and pointer jumping the rest. No branch is undone by an inverse, which would drift.
#pragma once

#include <utility>

#include "kernels/base/scan.hpp"
#include "kernels/turtle/turtle_chunk.hpp"

namespace lsys::kernels {

template <class Motion, class Notes>
struct ReduceTransforms {
  TurtleChunk<Motion> chunk;
  Notes blank_notes;

  LSYS_DEVICE Drawn operator()(Interval tile) const {
    using Transform = typename Motion::Transform;
    const TurtleChunk<Motion> local = chunk;
    Notes notes = blank_notes;
    notes.start(tile);
    Transform state;
    std::size_t top = tile.begin;
    WideReader<Token> word(local.tokens);
    LSYS_UNROLLED
    for (std::size_t i = tile.begin; i < tile.end; ++i) {
      const Token token = word[i];
      if (token > kCloseToken) {
        const Block<Motion>& block = local.blocks[token];
        const Transform from = state;
        local.motion.advance(state, block.net, token, i);
        notes.step(from, state, block.segments.length);
      } else if (token == kOpenToken) {
        write_wide(local.opens[top++], state);
      } else if (top > tile.begin) {
        state = read_wide(local.opens[--top]);
      } else {
        state = {};
        notes.restart();
      }
    }
    write_wide(local.tails[tile.begin / local.matches.tiling.size], state);
    return notes.drawn(tile);
  }
};

template <class Motion>
struct LinkTile {
  static constexpr bool kIsPerTile = true;

  TurtleChunk<Motion> chunk;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    write_wide(chunk.links[tile], chunk.link_of(tile));
  }
};

template <class Motion>
struct JoinRuns {
  Motion motion;

  LSYS_DEVICE Link<Motion> operator()(const Link<Motion>& left, const Link<Motion>& right) const {
    if (right.parent != kPreviousTile) return right;
    return {motion.compose(left.transform, right.transform), left.parent};
  }
};

/// Each round multiplies a link's reach by this: fewer launches than doubling would take.
inline constexpr std::size_t kJumpReach = 8;

template <class Motion>
struct JumpLinks {
  static constexpr bool kIsPerTile = true;

  Motion motion;
  DeviceSpan<const Link<Motion>> links;
  DeviceSpan<Link<Motion>> jumped;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    Link<Motion> link = read_wide(links[tile]);
    for (std::size_t hop = 1; hop < kJumpReach && link.parent != kWorld; ++hop) {
      const Link<Motion> above = read_wide(links[link.parent]);
      link = {motion.compose(above.transform, link.transform), above.parent};
    }
    write_wide(jumped[tile], link);
  }
};

template <class Backend, class Motion>
class TransformScan {
 public:
  TransformScan(Backend& backend, bool has_branches)
      : backend_(backend), has_branches_(has_branches) {}

  /// What to do to each tile on its own. It gives what the tile draws.
  template <class Notes>
  ReduceTransforms<Motion, Notes> reducer(const TurtleChunk<Motion>& chunk, const Notes& notes) {
    return {chunk, notes};
  }

  /// After that, it lets any tile be walked.
  void resolve(TurtleChunk<Motion>& chunk) {
    const std::size_t tiles = chunk.tails.size();
    chunk.links = links_.resize(tiles);
    backend_.for_each(tiles, 1, LinkTile<Motion>{chunk});
    scan_in_fixed_shape(backend_, chunk.links, JoinRuns<Motion>{chunk.motion});
    for (std::size_t reach = 1; has_branches_ && reach < tiles; reach *= kJumpReach) {
      const auto jumped = jumped_.resize(tiles);
      backend_.for_each(tiles, kJumpReach, JumpLinks<Motion>{chunk.motion, chunk.links, jumped});
      std::swap(links_, jumped_);
      chunk.links = jumped;
    }
  }

 private:
  Backend& backend_;
  bool has_branches_;
  Buffer<Link<Motion>> links_{backend_.memory()};
  Buffer<Link<Motion>> jumped_{backend_.memory()};
};

}  // namespace lsys::kernels
