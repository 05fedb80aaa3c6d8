#pragma once

#include "readers/json/json_values.hpp"

namespace lsys {

/// Adds the rules of an object by symbol, or of a list. A predecessor with parentheses makes the
/// system parametric.
void read_json_rules(const JsonValues& values, const JsonValue& rules, System& system,
                     SourceMap& source);

}  // namespace lsys
