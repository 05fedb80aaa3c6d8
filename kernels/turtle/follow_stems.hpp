// Follow stems: in, a chunk of tokens and their matches; out, the turtle's state at the start of
// each tile, for commands that do not compose. A branch leaves the turtle as it was. So all that
// later tiles need of a tile is its stem: the tokens from its base on, without the branches that it
// closes. In a tree that is a small part. Stems are walked in waves, each after the tile that it
// hangs from, and a word without branches is thus walked in order.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "kernels/base/scan.hpp"
#include "kernels/turtle/turtle_chunk.hpp"

namespace lsys::kernels {

struct Stem {
  std::uint32_t first;  ///< In the list of tokens, where it ends as its tile does.
  std::int32_t parent;  ///< As in a Link.
};

template <class Motion>
struct FindStem {
  TurtleChunk<Motion> chunk;
  DeviceSpan<std::uint32_t> stem_tokens;  ///< Their indices in the chunk.
  DeviceSpan<Stem> stems;

  LSYS_DEVICE Drawn operator()(Interval range) const {
    const FindStem local = *this;  // Else each store could alias the members.
    WideReader<Token> word(chunk.tokens);
    Drawn drawn;
    auto first = static_cast<std::uint32_t>(range.end);
    std::uint32_t depth = 0;
    for (std::size_t i = range.end; i-- > range.begin;) {
      const Token token = word[i];
      const std::uint32_t segments = local.chunk.blocks[token].segments.length;
      drawn = drawn + Drawn{segments, segments > 0 ? 1U : 0U};
      depth += token == kCloseToken ? 1 : 0;
      if (depth == 0) {
        local.stem_tokens[--first] = static_cast<std::uint32_t>(i);
      } else {
        depth -= token == kOpenToken ? 1 : 0;
      }
    }
    const std::size_t tile = range.begin / chunk.matches.tiling.size;
    const std::int32_t closes = chunk.matches.closes(tile);
    static_assert(kEarlierChunk == kWorld);
    stems[tile] = {first, closes > 0 ? chunk.matches.opener(tile, closes - 1).tile
                          : tile > 0 ? kPreviousTile
                                     : kWorld};
    return drawn;
  }
};

template <class Motion>
struct WalkStems {
  static constexpr bool kIsPerTile = true;

  TurtleChunk<Motion> chunk;
  DeviceSpan<const std::uint32_t> stem_tokens;
  DeviceSpan<const Stem> stems;
  DeviceSpan<const Piece> runs;  ///< Of tiles, each of which goes on from the one before.

  LSYS_DEVICE void operator()(std::size_t run) const {
    const auto [first, length] = runs[run];
    typename Motion::Transform state = chunk.link_of(first).transform;
    for (std::size_t tile = first; tile < first + length; ++tile) {
      const auto [begin, end] = chunk.matches.tiling[tile];
      std::size_t top = begin;
      for (std::size_t at = stems[tile].first; at < end; ++at) {
        const std::uint32_t i = stem_tokens[at];
        const Token token = chunk.tokens[i];
        if (token == kOpenToken) {
          write_wide(chunk.opens[top++], state);
        } else {
          chunk.motion.advance(state, chunk.blocks[token].net, token, i);
        }
      }
      write_wide(chunk.tails[tile], state);
    }
  }
};

/// It serves as TransformScan does.
template <class Backend, class Motion>
class StemFollower {
 public:
  StemFollower(Backend& backend, bool /*has_branches*/) : backend_(backend) {}

  FindStem<Motion> reducer(const TurtleChunk<Motion>& chunk, const Counter<Motion>& /*notes*/) {
    return {chunk, stem_tokens_.resize(chunk.tokens.size()), stems_.resize(chunk.tails.size())};
  }

  void resolve(const TurtleChunk<Motion>& chunk) {
    const std::vector<std::vector<Piece>> waves =
        plan_waves(stem_reader_.read(stems_.span()), chunk.matches.tiling.size);
    std::vector<Piece> in_order;
    for (const std::vector<Piece>& wave : waves)
      in_order.insert(in_order.end(), wave.begin(), wave.end());
    const DeviceSpan<const Piece> runs = runs_.assign(in_order);
    std::size_t first = 0;
    for (const std::vector<Piece>& wave : waves) {
      backend_.for_each(wave.size(), kUsualStem,
                        WalkStems<Motion>{chunk, stem_tokens_.span(), stems_.span(),
                                          runs.slice(first, wave.size())});
      first += wave.size();
    }
  }

 private:
  static constexpr std::size_t kUsualStem = 128;
  /// In tokens. Longer runs take fewer launches, but could stall a display.
  static constexpr std::size_t kLongestRun = 1024;

  static std::vector<std::vector<Piece>> plan_waves(std::span<const Stem> stems,
                                                    std::size_t tile_size) {
    std::vector<std::vector<Piece>> waves;
    std::vector<std::size_t> wave_of(stems.size());
    for (std::uint32_t tile = 0; tile < stems.size(); ++tile) {
      const std::int32_t parent = stems[tile].parent;
      if (parent == kPreviousTile) {
        Piece& run = waves[wave_of[tile] = wave_of[tile - 1]].back();
        if ((run.length + 1) * tile_size <= kLongestRun) {
          ++run.length;
          continue;
        }
      }
      wave_of[tile] = parent == kWorld ? 0 : wave_of[parent >= 0 ? parent : tile - 1] + 1;
      waves.resize(std::max(waves.size(), wave_of[tile] + 1));
      waves[wave_of[tile]].push_back({tile, 1});
    }
    return waves;
  }

  Backend& backend_;
  Buffer<std::uint32_t> stem_tokens_{backend_.memory(), Location::sparse};
  Buffer<Stem> stems_{backend_.memory()};
  HostReader<Stem> stem_reader_{backend_.memory()};
  Buffer<Piece> runs_{backend_.memory()};
};

}  // namespace lsys::kernels
