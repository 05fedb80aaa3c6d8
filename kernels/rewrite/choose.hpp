// Choose: in, the symbols of a generation; out, a token for each, naming the alternative that it
// takes.
#pragma once

#include <cstdint>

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

struct ChooseTile {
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
    LSYS_UNROLLED
    for (std::size_t i = tile.begin; i < tile.end; ++i, state += kGoldenGamma) {
      const Choice& choice = local.table.choices[word[i]];
      chosen.set(i, static_cast<Token>(
                        choice.first_token +
                        alternative_for<kHasMany>(random_bits(state), choice, local.table.cuts)));
    }
  }
};

/// `first_index` is the index of `symbols[0]` in its generation.
template <class Backend>
void choose(Backend& backend, DeviceSpan<const Token> symbols, ChoiceTable table, std::uint64_t key,
            std::uint64_t first_index, DeviceSpan<Token> tokens) {
  const Tiling tiling{symbols.size(), backend.sizes().read_tile};
  backend.for_each(tiling.tiles(), tiling.size,
                   ChooseTile{tiling, symbols, table, key, first_index, tokens});
}

}  // namespace lsys::kernels
