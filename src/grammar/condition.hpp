// A rule's condition, with the local variables around it: {u = t+1;} u < 9 {a = 2*u;}
#pragma once

#include "grammar/expression.hpp"

namespace lsys {

struct Condition {
  Program test;    ///< It sets the variables that it needs. Empty if it always holds.
  Program locals;  ///< It sets all the variables.
};

/// Adds the variables to `scope`. Throws a TextFault.
Condition compile_condition(std::string_view text, Scope& scope);

}  // namespace lsys
