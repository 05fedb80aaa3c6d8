// The turtle's own rules for surfaces, rings, and cpfg's cylinders, patches and tropisms.
#pragma once

#include <optional>

#include "grammar/shapes/shape_library.hpp"
#include "grammar/turtle_actions.hpp"

namespace lsys {

std::vector<Production> rules_for_shapes(const System& system, const ShapeLibrary& library);

/// For the symbols that only those rules make.
std::optional<Meaning> meaning_in_rules_for_shapes(char32_t letter);

}  // namespace lsys
