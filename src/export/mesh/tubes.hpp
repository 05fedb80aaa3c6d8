#pragma once

#include "export/mesh/looks.hpp"
#include "export/mesh/mesh.hpp"

namespace lsys {

/// Adds a branch as a closed tube with round ends, and a rod of no length as a sphere. A joint too
/// tight for the tube's width parts it in two, whose ends overlap as in a picture. Tubes that are
/// thin against `figure_size` get fewer triangles.
void add_tube(std::span<const Rod> branch, double figure_size, MeshBuilder& mesh);

}  // namespace lsys
