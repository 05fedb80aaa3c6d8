// Choose in blocks: in, tokens that each stand for a short word, and where those words start in
// their generation; out, tokens that also name the alternative that each random symbol in them
// takes. A block then covers one more generation, and the turtle has that many fewer tokens to
// walk. It draws the very numbers that `choose` would, so the word is the same.
#pragma once

#include <cstdint>

#include "kernels/base/lanes.hpp"
#include "kernels/rewrite/choose.hpp"

namespace lsys::kernels {

template <std::size_t kLanes>
struct ChooseInTile {
  static constexpr bool kMixesBits = true;

  Tiling tiling;
  Expansion expansion;
  BlockChoiceTable table;
  std::uint64_t key;
  std::uint64_t first_index;
  DeviceSpan<Token> chosen;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto key_of = [local = *this, next = 0U](std::size_t i, std::uint32_t& note) mutable {
      const Token token = local.expansion.tokens[i];
      const BlockChoice& block_choice = local.table.block_choices[token];
      local.chosen[i] = static_cast<Token>(block_choice.first_token);
      note = next;
      next += block_choice.length;
      return key_if(block_choice.sites.length > 0, token);
    };
    const std::uint64_t state = random_state(key, first_index + expansion.offsets[tile]);
    in_batches<kLanes>(tiling[tile], key_of, [&](const Batch<kLanes>& batch) {
      table.cuts.empty() ? choose_in_blocks<false>(batch, state)
                         : choose_in_blocks<true>(batch, state);
    });
  }

  /// Each note is where a token's word starts, counted from the symbol with `state`.
  template <bool kHasMany>
  LSYS_DEVICE void choose_in_blocks(const Batch<kLanes>& batch, std::uint64_t state) const {
    const BlockChoice block_choice = table.block_choices[batch.key];
    std::array<std::uint64_t, kLanes> states;
    std::array<std::uint32_t, kLanes> tokens;
    LSYS_SIMD_LOOP
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      states[lane] = state + batch.notes[lane] * kGoldenGamma;
      tokens[lane] = block_choice.first_token;
    }
    for (std::uint32_t k = 0; k < block_choice.sites.length; ++k) {
      const RandomSite site = table.sites[block_choice.sites.first + k];
      LSYS_SIMD_LOOP
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const std::uint32_t bits = random_bits(states[lane] + site.state_offset);
        tokens[lane] += site.place_value * alternative_for<kHasMany>(bits, site.choice, table.cuts);
      }
    }
    for (std::size_t lane = 0; lane < kLanes; ++lane)
      chosen[batch.positions[lane]] = static_cast<Token>(tokens[lane]);
  }
};

/// `expansion` measures the tokens' words. `chosen` may be the tokens themselves.
template <class Backend>
void choose_in_blocks(Backend& backend, const Expansion& expansion, const BlockChoiceTable& table,
                      std::uint64_t key, std::uint64_t first_index, DeviceSpan<Token> chosen) {
  const Tiling tiling{chosen.size(), backend.sizes().read_tile};
  backend.for_each(
      tiling.tiles(), 4 * tiling.size,
      ChooseInTile<kLanesOf<Backend>>{tiling, expansion, table, key, first_index, chosen});
}

}  // namespace lsys::kernels
