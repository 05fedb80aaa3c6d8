// Takes the turtle through a word, a chunk at a time: finds its state at each tile, counts what the
// tiles draw, and carries the open branches on to the next chunk.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/turtle/follow_stems.hpp"
#include "kernels/turtle/scan_transforms.hpp"

namespace lsys::kernels {

/// What a cut hides depends on the state, so it can be counted only after the scan.
template <class Motion, class Notes>
struct CountUncut {
  TurtleChunk<Motion> chunk;
  Notes notes;

  LSYS_DEVICE Drawn operator()(Interval tile) const {
    Drawn drawn;
    notes.walk(chunk, tile.begin / chunk.matches.tiling.size,
               [&](const auto& /*frame*/, const Visit& visit) {
                 drawn = drawn + Drawn{visit.lines.length, 1};
               });
    return drawn;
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

/// Copies two totals next to each other, so that the host waits only once for both.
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
      : backend_(backend), states_(backend, has_branches) {
    carried_.assign({&origin, 1});
    totals_.resize(1);
    chunk_.blocks = blocks;
  }

  /// A callback for a scanned chunk, whose tiles can be walked for as long as the call lasts.
  using Use = std::function<void(const TurtleChunk<Motion>&, Drawn)>;

  template <class Notes>
  void scan(const Motion& motion, DeviceSpan<const Token> tokens, const Matches& matches,
            const Notes& notes, const Use& use) {
    chunk_.motion = motion;
    const std::size_t tiles = matches.tiling.tiles();
    chunk_.tokens = tokens;
    chunk_.matches = matches;
    chunk_.tails = tails_.resize(tiles);

    chunk_.opens = opens_.resize(tokens.size());
    chunk_.stacks = stacks_.resize(KeepsLines<Notes> ? 0 : tokens.size());
    chunk_.drawn_before =
        scan_tiles(backend_, matches.tiling, states_.reducer(chunk_, notes), drawn_);

    backend_.for_each(1, 1, GatherTotals{chunk_.drawn_before, matches.before, totals_.span()});
    const ChunkTotals totals = backend_.memory().read(totals_.span(), 0);
    const Unmatched unmatched = totals.unmatched;
    Drawn drawn = totals.drawn;
    assert(static_cast<std::size_t>(unmatched.closes) <= chunk_.carried_depth);
    const std::size_t next_depth = chunk_.carried_depth + unmatched.depth();
    carried_.grow(next_depth + 1);
    chunk_.carried = carried_.span();

    states_.resolve(chunk_);
    if constexpr (MovesInSpace<Motion>) {
      if (motion.has_cuts) {
        drawn = total_of(
            backend_.memory(),
            scan_tiles(backend_, matches.tiling, CountUncut<Motion, Notes>{chunk_, notes}, drawn_));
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
  Backend& backend_;
  std::conditional_t<Motion::kComposes, TransformScan<Backend, Motion>,
                     StemFollower<Backend, Motion>>
      states_;
  TurtleChunk<Motion> chunk_{};
  Buffer<ChunkTotals> totals_{backend_.memory()};
  Buffer<Drawn> drawn_{backend_.memory()};
  Buffer<Transform> tails_{backend_.memory()};
  Buffer<Transform> opens_{backend_.memory(), Location::sparse};
  Buffer<Transform> stacks_{backend_.memory(), Location::sparse};
  Buffer<Transform> carried_{backend_.memory()};
};

}  // namespace lsys::kernels
