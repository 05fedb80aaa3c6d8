// Surfaces from the files of modelling programs. Each function throws an InputError with the cause
// alone. A vertex that its file gives no normal has one of 0.
#pragma once

#include <string>
#include <vector>

#include "grammar/shapes/surface_mesh.hpp"

namespace lsys {

inline constexpr std::size_t kMostSurfaceTriangles = 1'000'000;

/// Triangles that share a texture.
struct MeshOfFile {
  IndexedTriangles triangles;
  bool has_uvs;
  std::shared_ptr<const TextureImage> texture{};
};

/// It reads no materials.
std::vector<MeshOfFile> read_obj(const std::string& bytes);
/// The meshes of its scene where they stand, with the textures of their base colours.
std::vector<MeshOfFile> read_glb(const std::string& bytes);

}  // namespace lsys
