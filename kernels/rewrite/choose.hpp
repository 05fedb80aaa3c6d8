// Choose: in, the symbols of a generation; out, a token for each, naming the alternative that it
// takes.
#pragma once

#include <cstdint>

#include "kernels/base/lanes.hpp"
#include "kernels/base/random.hpp"
#include "kernels/base/tiles.hpp"
#include "kernels/base/wide_access.hpp"
#include "kernels/rewrite/tables.hpp"

namespace lsys::kernels {

/// `kHasMany` says whether any symbol of the grammar has further cuts.
template <bool kHasMany>
LSYS_DEVICE inline unsigned alternative_for(std::uint32_t bits, const Choice& choice,
                                            DeviceSpan<const std::uint32_t> cuts) {
  unsigned exceeded =
      unsigned{bits > choice.cut0} + unsigned{bits > choice.cut1} + unsigned{bits > choice.cut2};
  if constexpr (kHasMany) {
    for (unsigned cut = 0; cut < choice.further_cuts; ++cut)
      exceeded += unsigned{bits > cuts[choice.first_token + 3 + cut]};
  }
  return exceeded;
}

template <std::size_t kLanes>
struct ChooseTile {
  static constexpr bool kMixesBits = true;

  Tiling tiling;
  DeviceSpan<const Token> symbols;
  ChoiceTable table;
  std::uint64_t key;
  std::uint64_t first_index;
  DeviceSpan<Token> tokens;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    table.cuts.empty() ? choose<false>(tiling[tile]) : choose<true>(tiling[tile]);
  }

  template <bool kHasMany>
  LSYS_DEVICE void choose(Interval tile) const {
    const ChooseTile local = *this;  // Else each store could alias the members.
    std::uint64_t state = random_state(key, first_index + tile.begin);
    WideReader<Token> word(symbols);
    WideWriter<Token> chosen(tokens);
    for (std::size_t first = tile.begin; first < tile.end; first += kLanes) {
      std::array<std::uint32_t, kLanes> bits;
      LSYS_SIMD_LOOP
      for (std::size_t lane = 0; lane < kLanes; ++lane, state += kGoldenGamma)
        bits[lane] = random_bits(state);
      const std::size_t end = std::min(first + kLanes, tile.end);
      LSYS_UNROLLED
      for (std::size_t i = first; i < end; ++i) {
        const Choice& choice = local.table.choices[word[i]];
        chosen.set(i, static_cast<Token>(
                          choice.first_token +
                          alternative_for<kHasMany>(bits[i - first], choice, local.table.cuts)));
      }
    }
  }
};

/// `first_index` is the index of `symbols[0]` in its generation.
template <class Backend>
void choose(Backend& backend, DeviceSpan<const Token> symbols, ChoiceTable table, std::uint64_t key,
            std::uint64_t first_index, DeviceSpan<Token> tokens) {
  const Tiling tiling{symbols.size(), backend.sizes().read_tile};
  backend.for_each(tiling.tiles(), tiling.size,
                   ChooseTile<kLanesOf<Backend>>{tiling, symbols, table, key, first_index, tokens});
}

}  // namespace lsys::kernels
