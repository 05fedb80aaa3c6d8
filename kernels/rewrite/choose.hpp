// Choose: in, the symbols of a generation; out, a token for each, naming the alternative that it
// takes. Randomness is a function of (seed, generation, index) alone, so that any split of the work
// gives the same word. That function is a promise to users: see docs/formats.md.
#pragma once

#include <cstdint>

#include "kernels/base/tiles.hpp"
#include "kernels/base/token.hpp"

namespace lsys::kernels {

inline constexpr std::uint64_t kGoldenGamma = 0x9E3779B97F4A7C15;

/// The finaliser of SplitMix64.
LSYS_HOST_DEVICE inline std::uint64_t mix(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

inline std::uint64_t generation_key(std::uint64_t seed, std::uint64_t generation) {
  return mix(mix(seed + kGoldenGamma) + (generation + 1) * kGoldenGamma);
}

/// The generator's state for the symbol at `index`. States add: kGoldenGamma for each symbol.
LSYS_HOST_DEVICE inline std::uint64_t random_state(std::uint64_t key, std::uint64_t index) {
  return key + (index + 1) * kGoldenGamma;
}

LSYS_HOST_DEVICE inline std::uint32_t random_bits(std::uint64_t state) {
  return static_cast<std::uint32_t>(mix(state) >> 32);
}

/// The highest random number that picks an alternative or one before it, given their weights.
LSYS_HOST_DEVICE inline std::uint32_t cut_at(double so_far, double total) {
  return static_cast<std::uint32_t>(so_far / total * 4294967295.0);
}

/// A symbol's token is `first_token` plus the number of its cuts that the random bits exceed.
/// The first three are inline and padded with the maximum, so the usual case has no branch.
struct Choice {
  std::uint32_t cut0;
  std::uint32_t cut1;
  std::uint32_t cut2;
  Token first_token;
  Token further_cuts;  ///< How many follow in the table of cuts, from `first_token + 3` on.
};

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

struct ChoiceTable {
  DeviceSpan<const Choice> choices;      ///< By symbol.
  DeviceSpan<const std::uint32_t> cuts;  ///< By token. Empty if no symbol has further cuts.
};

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
    LSYS_UNROLLED
    for (std::size_t i = tile.begin; i < tile.end; ++i, state += kGoldenGamma) {
      const Choice& choice = local.table.choices[local.symbols[i]];
      local.tokens[i] = static_cast<Token>(
          choice.first_token +
          alternative_for<kHasMany>(random_bits(state), choice, local.table.cuts));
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
