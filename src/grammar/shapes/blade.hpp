#pragma once

#include "grammar/shapes/recipe.hpp"
#include "grammar/shapes/surface_mesh.hpp"

namespace lsys {

/// The built-in leaf, along +y and facing +z. Its texture spans its length and its width.
IndexedTriangles make_blade(const Recipe& recipe);

}  // namespace lsys
