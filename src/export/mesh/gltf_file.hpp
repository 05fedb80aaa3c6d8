// Binary glTF 2.0.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "export/mesh/mesh.hpp"
#include "export/output_file.hpp"
#include "grammar/shapes/shape_library.hpp"

namespace lsys {

enum class Material { wood, leaves };

struct PlacedMesh {
  Material material;
  /// It must make the same mesh each time.
  std::function<void(MeshMaker&)> make;
  std::vector<kernels::Axes<double>> places{{}};  ///< Their axes are at right angles.
  std::uint32_t texture = 0;  ///< In the ShapeLibrary. Such a mesh is made only by `add_triangles`.
  std::vector<Color> colours{};  ///< Unless empty, each place has one, which multiplies the mesh's.
  std::string name{};            ///< By default, that of its texture or its material.
  std::vector<std::string> names{};  ///< Unless empty, each place has its own.
};

inline constexpr double kMostGlbBytes = 0xFFFF'FFFF;

/// The node that holds all the meshes.
struct RootNode {
  std::string name;
  kernels::Vector3 translation;
  const ShapeLibrary* library;  ///< May be null.
};

/// The root holds all the meshes, at each of their places. Empty ones are left out.
/// `memory` is for their Faces. Throws an InputError for what the format cannot hold.
void write_gltf(Workers& workers, const RootNode& root, const std::vector<PlacedMesh>& meshes,
                std::size_t memory, OutputFile& file);

[[noreturn]] void refuse_large_glb();

}  // namespace lsys
