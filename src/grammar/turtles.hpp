// The tables of the turtles that docs/formats.md lists.
#pragma once

#include "grammar/turtle_actions.hpp"

namespace lsys {

/// By `bare` without a parameter, and else by `factor` times the first.
Meaning meaning(Action action, double bare = 1, double factor = 1);

Meanings meanings_of(const System& system);
std::vector<Production> turtle_rules_of(const System& system);
/// Of the symbols in the successors of those rules.
Meanings meanings_in_turtle_rules();

/// Those of Fractint's commands that hold a number, or hang on the angle.
Command fractint_command(const WrittenSymbol& symbol, double angle);

}  // namespace lsys
