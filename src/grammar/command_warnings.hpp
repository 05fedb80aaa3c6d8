#pragma once

#include "grammar/grammar.hpp"

namespace lsys {

/// Warns, once for each kind, of what the turtle will probably not draw as its author meant.
void warn_about_commands(const Grammar& grammar, const WarningSink& warn);

}  // namespace lsys
