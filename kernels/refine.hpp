// Refine: in, tokens that each stand for a short word, and where those words start in their
// generation; out, tokens that also name the alternative that each random symbol in them takes.
// A block then covers one more generation, and the turtle has that many fewer tokens to walk.
// It draws the very numbers that `choose` would, so the word is the same.
#pragma once

#include <cstdint>

#include "kernels/choose.hpp"
#include "kernels/expand.hpp"

namespace lsys::kernels {

/// A random symbol in a token's word. Its alternative is one digit of the refined token.
struct Site {
  Choice choice;
  std::uint32_t position;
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
  DeviceSpan<const std::uint32_t> cuts;
};

struct RefineTile {
  Tiling tiling;
  Expansion expansion;
  RefineTable table;
  std::uint64_t key;
  std::uint64_t first_index;
  DeviceSpan<Token> refined;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto [begin, end] = tiling[tile];
    std::uint64_t index = first_index + expansion.offsets[tile];
    for (std::size_t i = begin; i < end; ++i) {
      const Refinement refinement = table.refinements[expansion.tokens[i]];
      std::uint32_t token = refinement.first_token;
      for (std::uint32_t k = 0; k < refinement.sites.length; ++k) {
        const Site& site = table.sites[refinement.sites.first + k];
        token += site.place_value *
                 alternative_for(random_bits(key, index + site.position), site.choice, table.cuts);
      }
      refined[i] = static_cast<Token>(token);
      index += refinement.length;
    }
  }
};

/// `expansion` measures the tokens' words. `refined` may be the tokens themselves.
template <class Backend>
void refine(Backend& backend, const Expansion& expansion, const RefineTable& table,
            std::uint64_t key, std::uint64_t first_index, DeviceSpan<Token> refined) {
  const Tiling tiling{refined.size(), backend.grain().read_tile};
  backend.for_each(tiling.tiles(), 4 * tiling.size,
                   RefineTile{tiling, expansion, table, key, first_index, refined});
}

}  // namespace lsys::kernels
