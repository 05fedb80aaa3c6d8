// Axioms and rules as people type them, one to a string.
#pragma once

#include <string>
#include <vector>

#include "lsys/system.hpp"

namespace lsys {

/// Errors name `origin` as the place.
void set_axiom(System& system, const std::string& text, const std::string& origin);

/// Each text is `predecessor = successor [: weight]`; `->`, `-->`, `=>` and `→` do for `=`.
/// The rules replace those that the system had for the same predecessors.
void set_rules(System& system, const std::vector<std::string>& texts, const std::string& origin);

/// A rule to a line, in the form that `replace_rules` reads.
std::string rules_as_text(const System& system);
void replace_rules(System& system, const std::string& text, const std::string& origin);

}  // namespace lsys
