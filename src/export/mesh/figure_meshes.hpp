// The meshes of a figure, each of which streams what it is made of.
#pragma once

#include "export/mesh/gltf_file.hpp"
#include "export/mesh/looks.hpp"
#include "scene/organs.hpp"

namespace lsys {

using RodStream = std::function<void(const std::function<void(const Rod&)>&)>;
using OutlineSink = std::function<void(std::span<const kernels::Vector3>, Color)>;

// The scene and the looks must outlive the meshes.

PlacedMesh wood_of(const Scene& scene, const Looks& looks, RodStream stream);
PlacedMesh leaves_from(const std::function<void(const OutlineSink&)>& stream);

/// The segments and the polygons, with a mesh for each texture.
std::vector<PlacedMesh> meshes_without_surfaces(Scene& scene, const Looks& looks);
/// With `are_instanced`, each surface of the library is a mesh, with its places, which
/// are named for their `organs` unless that is null.
std::vector<PlacedMesh> meshes_of_surfaces(Scene& scene, const Looks& looks, bool are_instanced,
                                           const Organs* organs);
/// All of the figure, with meshes for each organ. It keeps every shape in memory.
std::vector<PlacedMesh> meshes_of_organs(Scene& scene, const Looks& looks, const Organs& organs);

/// Throws an InputError if that many nodes are too many for the memory.
void check_occurrences(const Scene& scene, double count);

}  // namespace lsys
