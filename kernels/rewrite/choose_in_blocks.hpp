// Refine: in, tokens that each stand for a short word, and where those words start in their
// generation; out, tokens that also name the alternative that each random symbol in them takes.
// A block then covers one more generation, and the turtle has that many fewer tokens to walk.
// It draws the very numbers that `choose` would, so the word is the same.
#pragma once

#include <cstdint>

#include "kernels/base/lanes.hpp"
#include "kernels/rewrite/choose.hpp"
#include "kernels/rewrite/expand.hpp"

namespace lsys::kernels {

/// A random symbol in a token's word. Its alternative is one digit of the refined token.
struct Site {
  Choice choice;
  std::uint64_t state_offset;  ///< Its position in the word, times kGoldenGamma.
  std::uint32_t place_value;
};

struct Refinement {
  Piece sites;
  std::uint32_t length;
  std::uint32_t first_token;
};

struct RefineTable {
  DeviceSpan<const Refinement> refinements;  ///< By token.
  DeviceSpan<const Site> sites;
  DeviceSpan<const std::uint32_t> cuts;  ///< As in ChoiceTable.
};

template <std::size_t kLanes>
struct RefineTile {
  Tiling tiling;
  Expansion expansion;
  RefineTable table;
  std::uint64_t key;
  std::uint64_t first_index;
  DeviceSpan<Token> refined;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto key_of = [local = *this, next = 0U](std::size_t i, std::uint32_t& note) mutable {
      const Token token = local.expansion.tokens[i];
      const Refinement& refinement = local.table.refinements[token];
      local.refined[i] = static_cast<Token>(refinement.first_token);
      note = next;
      next += refinement.length;
      return key_if(refinement.sites.length > 0, token);
    };
    const std::uint64_t state = random_state(key, first_index + expansion.offsets[tile]);
    in_batches<kLanes>(tiling[tile], key_of, [&](const Batch<kLanes>& batch) {
      table.cuts.empty() ? refine<false>(batch, state) : refine<true>(batch, state);
    });
  }

  /// Each note is where a token's word starts, counted from the symbol with `state`.
  template <bool kHasMany>
  LSYS_DEVICE void refine(const Batch<kLanes>& batch, std::uint64_t state) const {
    const Refinement refinement = table.refinements[batch.key];
    std::array<std::uint64_t, kLanes> states;
    std::array<std::uint32_t, kLanes> tokens;
    LSYS_SIMD_LOOP
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      states[lane] = state + batch.notes[lane] * kGoldenGamma;
      tokens[lane] = refinement.first_token;
    }
    for (std::uint32_t k = 0; k < refinement.sites.length; ++k) {
      const Site site = table.sites[refinement.sites.first + k];
      LSYS_SIMD_LOOP
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const std::uint32_t bits = random_bits(states[lane] + site.state_offset);
        tokens[lane] += site.place_value * alternative_for<kHasMany>(bits, site.choice, table.cuts);
      }
    }
    for (std::size_t lane = 0; lane < kLanes; ++lane)
      refined[batch.positions[lane]] = static_cast<Token>(tokens[lane]);
  }
};

/// `expansion` measures the tokens' words. `refined` may be the tokens themselves.
template <class Backend>
void refine(Backend& backend, const Expansion& expansion, const RefineTable& table,
            std::uint64_t key, std::uint64_t first_index, DeviceSpan<Token> refined) {
  const Tiling tiling{refined.size(), backend.grain().read_tile};
  backend.for_each(
      tiling.tiles(), 4 * tiling.size,
      RefineTile<kLanesOf<Backend>>{tiling, expansion, table, key, first_index, refined});
}

}  // namespace lsys::kernels
