// A system in a snippet of Python or JavaScript. Only literals are taken, and nothing is run.
#pragma once

#include <string_view>

#include "readers/json/json_tree.hpp"
#include "readers/reading.hpp"

namespace lsys {

/// Whether it gives rules as literals, as in `rules = {"F": "FF"}` or `addRule('F', 'FF')`.
bool holds_literal_rules(std::string_view text);

/// The axiom, the rules, the angle and the iterations, as the members of a JSON object.
JsonValue find_literals(const Reading& reading);

}  // namespace lsys
