// Random access into the word of a deterministic system.
#pragma once

#include <gmpxx.h>

#include "word/derivation.hpp"

namespace lsys {

/// Replaces the axiom of `derivation`, which has a token per symbol, by the parts whose
/// descendants are exactly symbols `from` up to `to`. Needs from <= to <= the word's length.
void narrow_to_range(Derivation& derivation, const mpz_class& from, const mpz_class& to);

}  // namespace lsys
