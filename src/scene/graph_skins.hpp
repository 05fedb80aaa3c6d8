#pragma once

#include <map>

#include "grammar/shapes/shape_library.hpp"
#include "kernels/draw/solid/scene_graph.hpp"

namespace lsys {

/// The skins that the parts of a scene graph name. Each has the corners of kernels::kTriangle.
class GraphSkins {
 public:
  /// `library` may be null.
  explicit GraphSkins(std::shared_ptr<const ShapeLibrary> library) : library_(std::move(library)) {}

  /// The triangles of a surface's mesh, in its own frame. It adds their skins if they are new.
  std::vector<kernels::Part<double>> parts_of(const PlacedSurface& surface);

  /// Null for 0.
  const ShapeLibrary::Texture* texture(std::uint32_t number) const {
    return number > 0 ? &library_->textures[number - 1] : nullptr;
  }
  std::uint32_t texture_of_limbs() const { return library_ ? library_->texture_of_limbs : 0; }
  /// At those shares of the way to its second and its third corner. It is opaque without a texture.
  Color texel_at(const kernels::Skin& skin, float second, float third) const;

  std::vector<kernels::Skin> all;
  std::vector<float> opacities;  ///< By skin: the share that is not cut out.

 private:
  std::shared_ptr<const ShapeLibrary> library_;
  std::map<std::pair<const SurfaceMesh*, std::uint32_t>, std::vector<kernels::Part<double>>> known_;
};

}  // namespace lsys
