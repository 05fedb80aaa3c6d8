// Self-similar figures, as text for lsys and as geometry from the oracle.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "oracle/true_picture.hpp"

namespace lsys::test {

/// It grows from A(1). In its rules, a parameter is a number, or `s*` and a number.
struct Tree {
  using Rules = std::vector<std::pair<char, std::string>>;

  std::string name;
  Rules rules;
  Rules homomorphism;
  unsigned iterations;
  double tropism = 0;  ///< The susceptibility, toward -y.

  /// The .lsys file.
  std::string text() const;
  oracle::Solid solid() const;
  /// Of the whole figure, by the default camera.
  oracle::Shot shot(const oracle::Solid& solid, int side) const;
};

Tree cherry(unsigned iterations);
Tree feather(unsigned iterations);
Tree willow(unsigned iterations);
Tree honda(unsigned iterations);
/// A square of two colours, tiled by squares or by triangles.
Tree square_tiles(unsigned iterations);
Tree triangle_tiles(unsigned iterations);

/// Flat or solid, rigid or steered, with tips that are tubes, balls or leaves. It has about that
/// many tips.
Tree random_tree(std::uint64_t seed, double tips);

}  // namespace lsys::test
