#pragma once

#include "grammar/grammar.hpp"

namespace lsys {

/// Fills in the grammar's letters and rules from its system, up to that phase.
void number_symbols(Grammar& grammar, Phase last);

}  // namespace lsys
