// Exact sizes of the word, and the check that each ']' closes something.
#pragma once

#include <gmpxx.h>

#include "backends/engine.hpp"
#include "grammar/grammar.hpp"
#include "word/derivation.hpp"

namespace lsys {

struct Counts {
  mpz_class symbols;
  mpz_class segments;
  mpz_class max_depth;
};

// Both throw an InputError that points at a ']' that closes nothing.

/// For a fixed grammar, without deriving anything. It heeds '%' if the successors are balanced.
Counts count_by_generations(const Grammar& grammar);

/// For any grammar, by deriving its word. It does not heed '%'. `counted` gets the number of
/// symbols in each chunk.
Counts count_by_deriving(Engine& engine, const Grammar& grammar, const Derivation& derivation,
                         const std::function<void(std::size_t)>& counted);

/// A derived word does not remember where its symbols were written, so this names a suspect.
[[noreturn]] void report_stray_close(const Grammar& grammar, std::uint64_t seed);

/// Enough of a check for a grammar with balanced successors.
void check_axiom_brackets(const Grammar& grammar);

}  // namespace lsys
