// A figure within a number of triangles. What is too small for a few triangles is kept only by
// chance, and is then enlarged to cover as much as all like it: Cook, Halstead, Planck and Ryu,
// "Stochastic Simplification of Aggregate Detail" (2007).
#pragma once

#include "export/mesh/gltf_file.hpp"
#include "export/mesh/looks.hpp"

namespace lsys {

bool fit_within(const std::vector<PlacedMesh>& meshes, std::uint64_t triangles, Workers& workers);

/// Throws an OverBudget if the whole figure does not fit the memory.
std::vector<PlacedMesh> simplify_figure(Scene& scene, const Looks& looks,
                                        std::uint64_t most_triangles);

}  // namespace lsys
