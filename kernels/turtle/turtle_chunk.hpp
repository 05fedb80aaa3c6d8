// A chunk of the word, as the turtle's passes share it. A tile's base is the state that its last
// unmatched ']' restores, or else the end of the tile before. So each tile hangs from an earlier
// one.
//
// `Motion` is Plane, Space or Steered. Where it composes, the default value of its Transform is the
// identity. Where it does not, every state is the world's, and there are no links.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/base/wide_access.hpp"
#include "kernels/turtle/blocks.hpp"
#include "kernels/turtle/match_brackets.hpp"

namespace lsys::kernels {

/// The motions of the general turtle. Only they take parameters and obey cuts.
template <class Motion>
concept MovesInSpace = requires(Motion motion) {
  motion.parameters;
  motion.has_cuts;
};

/// Notes that hold the segments of each tile, as LocalSegments does.
template <class Notes>
concept KeepsLines = requires(Notes notes) {
  notes.lines;
};

/// A token that draws, as a walk meets it.
struct Visit {
  Piece lines;
  std::uint32_t depth;
  double stretch;
};

inline constexpr std::int32_t kWorld = -1;
inline constexpr std::int32_t kPreviousTile = -2;

/// A tile's base, relative to the base of `parent`: a tile, kPreviousTile or kWorld.
template <class Motion>
struct alignas(16) Link {
  typename Motion::Transform transform;
  std::int32_t parent;
  /// This takes the place of padding, which nvcc would copy a byte at a time.
  std::array<std::int32_t, sizeof(transform) % 16 == 0 ? 3 : 1> spare{};
};

/// A chunk's tables and scratch space. Once scanned, it can walk any tile on its own.
template <class Motion>
struct TurtleChunk {
  using Transform = typename Motion::Transform;

  Motion motion;
  DeviceSpan<const Block<Motion>> blocks;  ///< By token.
  DeviceSpan<const Token> tokens;
  Matches matches;
  DeviceSpan<const Drawn> drawn_before;  ///< By tile.
  DeviceSpan<Transform> tails;           ///< By tile: its end, relative to its base.
  DeviceSpan<Link<Motion>> links;        ///< By tile.
  // These two give each tile a stack at the index of its first token, in place of a local array.
  DeviceSpan<Transform> opens;  ///< The states that a tile leaves saved, relative to its base.
  DeviceSpan<Transform> stacks;
  /// The world states of the branches that were open when the chunk began, then the turtle's own.
  DeviceSpan<Transform> carried;
  std::size_t carried_depth;

  LSYS_DEVICE Link<Motion> saved_by(Opener opener) const {
    if (opener.tile == kEarlierChunk) return {carried[carried_depth - 1 - opener.slot], kWorld};
    return {read_wide(opens[opener.tile * matches.tiling.size + opener.slot]), opener.tile};
  }

  LSYS_DEVICE Link<Motion> end_before(std::size_t tile) const {
    if (tile == 0) return {carried[carried_depth], kWorld};
    return {read_wide(tails[tile - 1]), static_cast<std::int32_t>(tile - 1)};
  }

  LSYS_DEVICE Link<Motion> link_of(std::size_t tile) const {
    const std::int32_t closes = matches.closes(tile);
    if (closes > 0) return saved_by(matches.opener(tile, closes - 1));
    return {end_before(tile).transform, tile == 0 ? kWorld : kPreviousTile};
  }

  LSYS_DEVICE Transform in_world(const Link<Motion>& state) const {
    if constexpr (Motion::kComposes) {
      if (state.parent != kWorld)
        return motion.compose(read_wide(links[state.parent]).transform, state.transform);
    }
    return state.transform;
  }

  LSYS_RARE LSYS_DEVICE Transform restore(Opener opener) const {
    return in_world(saved_by(opener));
  }
  LSYS_DEVICE Transform state_before(std::size_t tile) const { return in_world(end_before(tile)); }

  /// Moves `state` by the token at `index`, which must not be a bracket. If the token draws, it
  /// first calls `use(state, visit)`.
  template <class Use>
  LSYS_DEVICE void obey(Transform& state, Token token, std::size_t index, std::uint32_t depth,
                        const Use& use) const {
    const Block<Motion>& block = blocks[token];
    if (block.segments.length > 0 && !Motion::is_cut(state))
      use(motion.drawing_frame(state, token),
          Visit{block.segments, depth, motion.stretch(token, index)});
    motion.advance(state, block.net, token, index);
  }

  /// Calls `use(state, visit)` for each token of the tile that draws.
  template <class Use>
  LSYS_DEVICE void walk(std::size_t tile, const Use& use) const {
    const TurtleChunk chunk = *this;  // Else each store could alias the members.
    const auto [begin, end] = matches.tiling[tile];
    const auto entry_depth = static_cast<std::uint32_t>(carried_depth + matches.entry_depth(tile));
    Transform state = state_before(tile);
    std::size_t top = begin;
    std::int32_t closes = 0;
    WideReader<Token> word(tokens);
    for (std::size_t i = begin; i < end; ++i) {
      const Token token = word[i];
      if (token > kCloseToken) {
        chunk.obey(state, token, i, static_cast<std::uint32_t>(entry_depth - closes + top - begin),
                   use);
      } else if (token == kOpenToken) {
        write_wide(chunk.stacks[top++], state);
      } else {
        state =
            top > begin ? read_wide(chunk.stacks[--top]) : restore(matches.opener(tile, closes++));
      }
    }
  }
};

/// Counts what a tile draws while it is reduced. LocalSegments, or a CTA's StripNotes, can take its
/// place.
template <class Motion>
struct Counter {
  Drawn sum{};

  LSYS_DEVICE void start(Interval /*tile*/) {}
  LSYS_DEVICE void step(const typename Motion::Transform& /*from*/,
                        const typename Motion::Transform& /*to*/, std::uint32_t segments) {
    add(segments);
  }
  LSYS_DEVICE void add(std::uint32_t segments) {
    sum = sum + Drawn{segments, segments > 0 ? 1U : 0U};
  }
  LSYS_DEVICE void restart() {}
  LSYS_DEVICE Drawn drawn(Interval /*tile*/) const { return sum; }

  template <class Use>
  LSYS_DEVICE void walk(const TurtleChunk<Motion>& chunk, std::size_t tile, const Use& use) const {
    chunk.walk(tile, use);
  }
};

}  // namespace lsys::kernels
