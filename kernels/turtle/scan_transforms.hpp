// Scan transforms: in, a chunk of tokens, their matches, and a transform for each token; out, the
// turtle's state at the start of each tile. Transforms compose associatively in the turtle's own
// frame. A tile's base is the state that its last unmatched ']' restores, or else the end of the
// tile before. So each tile hangs from an earlier one: a scan collapses the plain runs of that
// forest, and pointer jumping the rest. No branch is undone by an inverse, which would drift.
//
// `Motion` is Plane or Space. The default value of its Transform is the identity.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "kernels/base/scan.hpp"
#include "kernels/base/wide_access.hpp"
#include "kernels/turtle/blocks.hpp"
#include "kernels/turtle/match_brackets.hpp"

namespace lsys::kernels {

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
  /// In place of padding, which nvcc would copy a byte at a time.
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

  LSYS_RARE LSYS_DEVICE Transform restore(Opener opener) const {
    const Link<Motion> saved = saved_by(opener);
    if (saved.parent == kWorld) return saved.transform;
    return motion.compose(read_wide(links[saved.parent]).transform, saved.transform);
  }

  LSYS_DEVICE Transform state_before(std::size_t tile) const {
    if (tile == 0) return carried[carried_depth];
    return motion.compose(read_wide(links[tile - 1]).transform, read_wide(tails[tile - 1]));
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
        const Block<Motion>& block = chunk.blocks[token];
        if (block.segments.length > 0 && !Motion::is_cut(state)) {
          const auto depth = static_cast<std::uint32_t>(entry_depth - closes + top - begin);
          use(state, Visit{block.segments, depth, chunk.motion.stretch(token, i)});
        }
        chunk.motion.advance(state, block.net, token, i);
      } else if (token == kOpenToken) {
        write_wide(chunk.stacks[top++], state);
      } else {
        state =
            top > begin ? read_wide(chunk.stacks[--top]) : restore(matches.opener(tile, closes++));
      }
    }
  }
};

/// Counts what a tile draws while it is reduced. LocalSegments can take its place.
template <class Motion>
struct Counter {
  Drawn sum{};

  LSYS_DEVICE void start(Interval /*tile*/) {}
  LSYS_DEVICE void step(const typename Motion::Transform& /*from*/,
                        const typename Motion::Transform& /*to*/, std::uint32_t segments) {
    sum = sum + Drawn{segments, segments > 0 ? 1U : 0U};
  }
  LSYS_DEVICE void restart() {}
  LSYS_DEVICE Drawn drawn(Interval /*tile*/) const { return sum; }

  template <class Use>
  LSYS_DEVICE void walk(const TurtleChunk<Motion>& chunk, std::size_t tile, const Use& use) const {
    chunk.walk(tile, use);
  }
};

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

/// What a cut hides depends on the state, so it can be counted only after the scan.
template <class Motion>
struct CountUncut {
  TurtleChunk<Motion> chunk;

  LSYS_DEVICE Drawn operator()(Interval tile) const {
    Drawn drawn;
    chunk.walk(tile.begin / chunk.matches.tiling.size,
               [&](const typename Motion::Transform& /*state*/, const Visit& visit) {
                 drawn = drawn + Drawn{visit.lines.length, 1};
               });
    return drawn;
  }
};

template <class Motion>
struct LinkTile {
  static constexpr bool kIsPerTile = true;

  TurtleChunk<Motion> chunk;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    write_wide(chunk.links[tile], link_of(tile));
  }

  LSYS_DEVICE Link<Motion> link_of(std::size_t tile) const {
    const std::int32_t closes = chunk.matches.closes(tile);
    if (closes > 0) return chunk.saved_by(chunk.matches.opener(tile, closes - 1));
    if (tile == 0) return {chunk.carried[chunk.carried_depth], kWorld};
    return {read_wide(chunk.tails[tile - 1]), kPreviousTile};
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

/// Reads only the chunk's own tiles, so it can overwrite the carried states in place.
template <class Motion>
struct CarryStates {
  static constexpr bool kIsPerTile = true;

  TurtleChunk<Motion> chunk;
  Unmatched unmatched;

  LSYS_DEVICE void operator()(std::size_t open) const {
    const std::size_t tiles = chunk.tails.size();
    const std::int32_t level = static_cast<std::int32_t>(open) - unmatched.closes;
    chunk.carried[chunk.carried_depth + level] =
        level == unmatched.depth() ? chunk.state_before(tiles)
                                   : chunk.restore(chunk.matches.find(tiles, level));
  }
};

struct ChunkTotals {
  Drawn drawn;
  Unmatched unmatched;
};

/// So that the host waits once for both.
struct GatherTotals {
  static constexpr bool kIsPerTile = true;

  DeviceSpan<const Drawn> drawn_before;
  DeviceSpan<const Unmatched> unmatched_before;
  DeviceSpan<ChunkTotals> totals;

  LSYS_DEVICE void operator()(std::size_t /*item*/) const {
    totals[0].drawn = drawn_before[drawn_before.size() - 1];
    totals[0].unmatched = unmatched_before[unmatched_before.size() - 1];
  }
};

/// Takes the chunks of one word in order. No ']' of the word may close nothing.
template <class Backend, class Motion>
class TurtleScanner {
 public:
  using Transform = typename Motion::Transform;

  TurtleScanner(Backend& backend, DeviceSpan<const Block<Motion>> blocks, const Transform& origin,
                bool has_branches)
      : backend_(backend), has_branches_(has_branches) {
    carried_.assign({&origin, 1});
    totals_.resize(1);
    chunk_.blocks = blocks;
  }

  /// During this call the chunk's tiles can be walked.
  using Use = std::function<void(const TurtleChunk<Motion>&, Drawn)>;

  template <class Notes>
  void scan(const Motion& motion, DeviceSpan<const Token> tokens, const Matches& matches,
            const Notes& notes, const Use& use) {
    chunk_.motion = motion;
    const std::size_t tiles = matches.tiling.tiles();
    chunk_.tokens = tokens;
    chunk_.matches = matches;
    chunk_.tails = tails_.resize(tiles);
    chunk_.links = links_.resize(tiles);
    chunk_.opens = opens_.resize(tokens.size());
    chunk_.stacks = stacks_.resize(std::is_same_v<Notes, Counter<Motion>> ? tokens.size() : 0);
    chunk_.drawn_before = scan_tiles(backend_, matches.tiling,
                                     ReduceTransforms<Motion, Notes>{chunk_, notes}, drawn_);

    backend_.for_each(1, 1, GatherTotals{chunk_.drawn_before, matches.before, totals_.span()});
    const ChunkTotals totals = backend_.memory().read(totals_.span(), 0);
    const Unmatched unmatched = totals.unmatched;
    Drawn drawn = totals.drawn;
    assert(static_cast<std::size_t>(unmatched.closes) <= chunk_.carried_depth);
    const std::size_t next_depth = chunk_.carried_depth + unmatched.depth();
    carried_.grow(next_depth + 1);
    chunk_.carried = carried_.span();

    resolve_links(tiles);
    if constexpr (requires { motion.has_cuts; }) {
      if (motion.has_cuts) {
        drawn = total_of(backend_.memory(),
                         scan_tiles(backend_, matches.tiling, CountUncut<Motion>{chunk_}, drawn_));
      }
    }
    use(chunk_, drawn);
    backend_.for_each(unmatched.opens + 1, 8, CarryStates<Motion>{chunk_, unmatched});
    chunk_.carried_depth = next_depth;
  }

  /// The states that it carries from one chunk to the next.
  std::vector<std::byte> save() {
    std::vector<std::byte> bytes((chunk_.carried_depth + 1) * sizeof(Transform));
    backend_.memory().download(bytes.data(), carried_.span().address(), bytes.size());
    return bytes;
  }

  void restore(std::span<const std::byte> bytes) {
    chunk_.carried_depth = bytes.size() / sizeof(Transform) - 1;
    carried_.grow(chunk_.carried_depth + 1);
    backend_.memory().upload(carried_.span().address(), bytes.data(), bytes.size());
  }

 private:
  void resolve_links(std::size_t tiles) {
    backend_.for_each(tiles, 1, LinkTile<Motion>{chunk_});
    scan_in_fixed_shape(backend_, chunk_.links, JoinRuns<Motion>{chunk_.motion});
    for (std::size_t reach = 1; has_branches_ && reach < tiles; reach *= kJumpReach) {
      const auto jumped = jumped_.resize(tiles);
      backend_.for_each(tiles, kJumpReach, JumpLinks<Motion>{chunk_.motion, chunk_.links, jumped});
      std::swap(links_, jumped_);
      chunk_.links = jumped;
    }
  }

  Backend& backend_;
  bool has_branches_;
  TurtleChunk<Motion> chunk_{};
  Buffer<ChunkTotals> totals_{backend_.memory()};
  Buffer<Drawn> drawn_{backend_.memory()};
  Buffer<Transform> tails_{backend_.memory()};
  Buffer<Link<Motion>> links_{backend_.memory()};
  Buffer<Link<Motion>> jumped_{backend_.memory()};
  Buffer<Transform> opens_{backend_.memory(), Location::sparse};
  Buffer<Transform> stacks_{backend_.memory(), Location::sparse};
  Buffer<Transform> carried_{backend_.memory()};
};

}  // namespace lsys::kernels
