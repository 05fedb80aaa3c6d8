// Randomness is a function of (seed, generation, index) alone, or of a module's variant, so that
// any split of the work gives the same word. That function is a promise to users: see
// docs/formats.md.
#pragma once

#include <cstdint>
#include <string_view>

#include "kernels/base/portable.hpp"

namespace lsys::kernels {

inline constexpr std::uint64_t kGoldenGamma = 0x9E3779B97F4A7C15;

/// The finaliser of SplitMix64.
LSYS_HOST_DEVICE inline std::uint64_t mix(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

LSYS_HOST_DEVICE inline std::uint64_t generation_key(std::uint64_t seed, std::uint64_t generation) {
  return mix(mix(seed + kGoldenGamma) + (generation + 1) * kGoldenGamma);
}

/// The generator's state for the symbol at `index`. States add: kGoldenGamma for each symbol.
LSYS_HOST_DEVICE inline std::uint64_t random_state(std::uint64_t key, std::uint64_t index) {
  return key + (index + 1) * kGoldenGamma;
}

LSYS_HOST_DEVICE inline std::uint32_t random_bits(std::uint64_t state) {
  return static_cast<std::uint32_t>(mix(state) >> 32);
}

/// Output `index` of SplitMix64 started at `state`.
LSYS_HOST_DEVICE inline std::uint64_t split_mix(std::uint64_t state, std::uint64_t index) {
  return mix(random_state(state, index));
}

LSYS_HOST_DEVICE inline std::uint64_t axiom_key(std::uint64_t seed) { return split_mix(seed, 2); }

/// A round of rewriting, whose key follows from the seed.
struct RoundName {
  std::uint32_t generation;
  std::uint32_t round;  ///< 0 for a generation's productions, and for the turtle's own rules.
  bool interprets;      ///< If so, its key does not depend on the generation.

  /// Calls `apply(mixing)` for each mixing on the way from a seed to the key, so that lanes can
  /// take each together.
  template <class Apply>
  LSYS_HOST_DEVICE void for_each_mixing(const Apply& apply) const {
    const auto by = [&](std::uint64_t flip, std::uint64_t index) {
      apply([=](std::uint64_t state) { return split_mix(state ^ flip, index); });
    };
    by(0, interprets ? 2 : 0);
    if (!interprets) by(0, generation);
    if (interprets || round > 0) by(UINT64_MAX, round);
  }

  LSYS_HOST_DEVICE std::uint64_t key(std::uint64_t seed) const {
    for_each_mixing([&](const auto& mixing) { seed = mixing(seed); });
    return seed;
  }
};

/// Stands for a spelling in the draws.
inline std::uint64_t name_number(std::string_view spelling) {
  std::uint64_t number = 0;
  for (const char byte : spelling) number = split_mix(number, static_cast<unsigned char>(byte));
  return number;
}

/// With variants, this takes the place of the generation's key, for one variant of one symbol. The
/// module chooses as if its index were 0. `name` stands for the symbol's spelling.
LSYS_HOST_DEVICE inline std::uint64_t variant_key(std::uint64_t key, std::uint64_t name,
                                                  std::uint32_t variant) {
  return split_mix(split_mix(key, name), variant);
}

/// The variant of the module at `position` in the successor of one with that key.
LSYS_HOST_DEVICE inline std::uint32_t child_variant(std::uint64_t key, std::uint64_t position,
                                                    std::uint32_t variants) {
  return static_cast<std::uint32_t>((split_mix(key, position + 1) >> 32) * variants >> 32);
}

LSYS_HOST_DEVICE inline double share_of(std::uint64_t bits) {
  return static_cast<double>(static_cast<std::int64_t>(bits >> 11)) * 0x1p-53;
}

/// Random number `number`, from 0 up to 1, of the module whose generator has that state.
LSYS_HOST_DEVICE inline double random_share(std::uint64_t state, std::uint32_t number) {
  return share_of(split_mix(mix(state), number));
}

/// The highest random number that picks an alternative or one before it, given their weights.
LSYS_HOST_DEVICE inline std::uint32_t cut_at(double so_far, double total) {
  return static_cast<std::uint32_t>(so_far / total * 4294967295.0);
}

}  // namespace lsys::kernels
