#pragma once

#include "grammar/grammar.hpp"

namespace lsys {

/// Warns of rules that can never fire, and of weights that sum far from 1.
void warn_about_rules(const Grammar& grammar, const WarningSink& warn);

}  // namespace lsys
