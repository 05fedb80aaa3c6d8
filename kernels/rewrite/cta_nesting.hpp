// A tile of tokens in shared memory, and its brackets. Each thread of the CTA has a strip of
// consecutive tokens. The strips nest as the tiles of a chunk do, so the same search finds the '['
// of a ']'. This is the stack monoid of Levien, "Fast GPU bounding boxes on tree-structured
// scenes" (2022).
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/base/cta.hpp"
#include "kernels/rewrite/nesting.hpp"

namespace lsys::kernels {

/// One thread's tokens. Positions count from the start of the tile.
struct Strip {
  std::uint32_t begin;
  std::uint32_t end;
};

/// How a CTA shares out a tile, of at most kCtaThreads strips.
struct Strips {
  std::uint32_t size;

  LSYS_DEVICE Strip of(unsigned thread, Interval tile) const {
    const auto count = static_cast<std::uint32_t>(tile.end - tile.begin);
    return {std::min(thread * size, count), std::min((thread + 1) * size, count)};
  }
};

class CtaTokens {
 public:
  /// Copies a tile into shared memory, in one step of the CTA.
  LSYS_DEVICE void load(const Cta& cta, DeviceSpan<const Token> chunk, Interval tile) {
    const DeviceSpan<const Token> tokens = chunk.slice(tile.begin, tile.end - tile.begin);
    cta.coalesced(tokens, [&](std::uint32_t i) { (*this)[i] = tokens[i]; });
  }

  /// A gap of one bank after each strip keeps the threads of a warp in different banks.
  LSYS_DEVICE Token& operator[](std::uint32_t i) { return padded_[i + i / kLongestStrip * 2]; }

 private:
  SharedArray<Token, kCtaThreads*(kLongestStrip + 2)> padded_;
};

/// The brackets of one strip. A mask has a bit for each of its tokens.
struct StripBrackets {
  Unmatched unmatched;
  std::uint32_t
      stem;  ///< The tokens after its last unmatched ']', but for the branches that it closes.
  std::uint32_t deepest;  ///< How deep those branches nest.

  LSYS_DEVICE static StripBrackets of(CtaTokens& tokens, Strip strip) {
    std::uint32_t opening = 0;
    std::uint32_t closing = 0;
    for (std::uint32_t i = strip.end; i-- > strip.begin;) {
      opening = opening << 1 | std::uint32_t{tokens[i] == kOpenToken};
      closing = closing << 1 | std::uint32_t{tokens[i] == kCloseToken};
    }
    StripBrackets found{{}, (1U << (strip.end - strip.begin)) - 1, 0};
    std::uint32_t open = opening;  // Not yet matched.
    for (; closing != 0; closing &= closing - 1) {
      const std::uint32_t through_close = closing ^ (closing - 1);
      const std::uint32_t before = open & through_close;
      const std::uint32_t partner = before != 0 ? 1U << highest_bit(before) : 0;
      found.stem &= ~(through_close & (before != 0 ? ~(partner - 1) : ~0U));
      found.unmatched.closes += before == 0 ? 1 : 0;
      found.deepest = std::max<std::uint32_t>(found.deepest, count_bits(before));
      open ^= partner;
    }
    found.unmatched.opens = count_bits(open);
    found.deepest = std::min<std::uint32_t>(found.deepest, count_bits(opening ^ open));
    return found;
  }
};

/// The Nesting of a tile's strips.
class CtaNesting {
 public:
  /// Two steps. `strip(thread)` gives what is unmatched before that strip, and within it.
  template <class StripOf>
  LSYS_DEVICE void fill(const Cta& cta, const StripOf& strip) {
    cta.each([&](unsigned thread) {
      const auto [before, own] = strip(thread);
      if (thread == 0) before_[0] = {};
      before_[thread + 1] = before + own;
      lowest_[thread] = before.depth() - own.closes;
    });
    cta.each([&](unsigned group) {
      if (group < kGroups)
        GroupMinimum{lowest_.span(), lowest_.span().slice(kCtaThreads, kGroups)}(group);
    });
  }

  LSYS_DEVICE Nesting nesting() { return {{}, before_.span(), lowest_.span()}; }

 private:
  static constexpr std::size_t kGroups = kCtaThreads / Nesting::kFanOut;
  static_assert(kGroups < Nesting::kFanOut, "There is one tier of minima.");

  SharedArray<Unmatched, kCtaThreads + 1> before_;
  SharedArray<std::int32_t, kCtaThreads + kGroups> lowest_;
};

}  // namespace lsys::kernels
