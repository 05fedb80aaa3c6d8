#pragma once

#include <cstddef>
#include <cstdint>

#include "lsys/system.hpp"
#include "oracle/oracle.hpp"

namespace lsys::test {

enum class Brackets { none, balanced, across_rules };

/// A grammar that follows from `seed` alone, with as many iterations as keep every generation
/// under `most_symbols`. It has erasing rules, subscripts, Unicode and unclosed branches. With
/// `across_rules`, some of these grammars have a ']' that closes nothing.
oracle::Grammar random_grammar(std::uint64_t seed, Brackets brackets, bool stochastic,
                               std::size_t most_symbols);

System to_system(const oracle::Grammar& grammar);

}  // namespace lsys::test
