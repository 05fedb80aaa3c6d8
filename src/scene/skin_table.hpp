#pragma once

#include <map>

#include "grammar/shapes/shape_library.hpp"
#include "kernels/draw/solid/primitives.hpp"

namespace lsys {

/// Gathers the triangles of meshes for the passes. A mesh is in it once for each of its textures.
class SkinTable {
 public:
  /// The levels of a surface, which it adds if they are new.
  kernels::Piece levels_of(const PlacedSurface& surface) {
    const auto first = static_cast<std::uint32_t>(levels.size());
    const auto count = static_cast<std::uint32_t>(surface.mesh->levels.size());
    if (surface.is_shared) {
      const auto [entry, is_new] =
          firsts_.try_emplace({surface.mesh.get(), surface.texture}, first);
      if (!is_new) return {entry->second, count};
    }
    for (const IndexedTriangles& level : surface.mesh->levels) {
      levels.push_back({{static_cast<std::uint32_t>(skins.size()),
                         static_cast<std::uint32_t>(level.corners.size())},
                        level.error});
      for (const IndexedTriangles::Corners& corners : level.corners) {
        const SurfaceVertex &a = level.vertices[corners[0]], &b = level.vertices[corners[1]],
                            &c = level.vertices[corners[2]];
        skins.push_back({{a.position, b.position, c.position},
                         {a.normal, b.normal, c.normal},
                         {a.u, b.u, c.u},
                         {a.v, b.v, c.v},
                         surface.texture,
                         surface.mesh->is_leaf ? kernels::kLeaf : 0});
      }
    }
    return {first, count};
  }

  std::vector<kernels::SkinLevel> levels;
  std::vector<kernels::Skin> skins;

 private:
  std::map<std::pair<const SurfaceMesh*, std::uint32_t>, std::uint32_t> firsts_;
};

}  // namespace lsys
