// Axioms and rules that come from flags or from the viewer's panel. Errors name `origin`.
#pragma once

#include <string>
#include <vector>

#include "lsys/system.hpp"

namespace lsys {

void set_axiom(System& system, const std::string& text, const std::string& origin);

/// A rule to a text. They replace those that the system had for the same predecessors.
void set_rules(System& system, const std::vector<std::string>& texts, const std::string& origin);

/// A rule to a line. They replace all that the system had.
void replace_rules(System& system, const std::string& text, const std::string& origin);

}  // namespace lsys
