#pragma once

#include "grammar/grammar.hpp"

namespace lsys {

/// Checks `grammar.system`, and fills in the rest of the grammar from it.
void number_symbols(Grammar& grammar);

}  // namespace lsys
