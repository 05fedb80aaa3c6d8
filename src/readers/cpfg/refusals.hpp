// What cpfg's models can do that changes the word, and cannot run in parallel.
#pragma once

#include <set>
#include <string>

#include "grammar/text.hpp"
#include "lsys/system.hpp"

namespace lsys {

/// Throws a TextFault for a query, an environment, a curve, an array or a sub-system.
void refuse_serial_constructs(Passage statement, bool has_functions);

using Names = std::set<std::string, std::less<>>;

/// Adds the variables that the rule assigns.
void collect_assigned(const Production& rule, Names& assigned);

/// Throws an InputError with the cause alone if the rule reads one of those before it sets it.
void refuse_shared_variables(const Production& rule, const Names& assigned);

}  // namespace lsys
