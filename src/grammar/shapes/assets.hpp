// What the sources of a system's assets stand for. The latest are remembered, so that the plants of
// a population, or the frames of a film, share them.
#pragma once

#include "grammar/shapes/recipe.hpp"
#include "grammar/shapes/sweep.hpp"

namespace lsys {

struct SurfaceModel {
  std::vector<std::shared_ptr<const SurfaceMesh>> meshes;
  /// For a surface of cpfg: the one mesh again, with a texture spread over its bounds.
  std::shared_ptr<const SurfaceMesh> spread{};
  kernels::Vector3 end{0, 0, 0};  ///< Where it leaves the turtle.
};

// Each throws an InputError that names the file or the built-in, but not the place.

std::shared_ptr<const SurfaceModel> load_surface(const System& system, const Asset& asset);
std::shared_ptr<const Contour> load_contour(const System& system, const Asset& asset);
std::shared_ptr<const TextureImage> load_texture(const System& system, const Asset& asset);

struct TextureOptions {
  explicit TextureOptions(const Recipe& recipe);

  bool is_tinted;  ///< Whether the turtle's colour multiplies it.
  double ratio;    ///< By which it is stretched along a limb.
  bool spreads;    ///< See SurfaceModel::spread.
};

}  // namespace lsys
