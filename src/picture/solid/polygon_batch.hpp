// The polygons, surfaces and smooth limbs of a figure without a scene graph, on their way into a
// G-buffer.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "backends/solid_passes.hpp"
#include "picture/solid/solid_looks.hpp"
#include "scene/frame.hpp"
#include "scene/scene.hpp"
#include "scene/skin_table.hpp"

namespace lsys {

/// A polygon of too many corners to make triangles of. It is taken to be plane.
struct LongOutline {
  std::vector<kernels::Vector3> corners;
  kernels::Vector3 normal;
  std::int64_t layer;
  std::uint32_t colour;
};

/// Some polygons, in world units.
struct PolygonLists {
  std::vector<kernels::Facet> facets;  ///< Their shades are colour indices.
  std::vector<LongOutline> outlines;
  std::vector<kernels::PlacedSkins> surfaces;  ///< So are theirs.
  SkinTable table;
  std::vector<kernels::Limb> limbs;
  kernels::Extent extent;  ///< Without the limbs.

  std::size_t bytes() const;
};

/// The same in a back end's memory.
class PolygonBatch {
 public:
  PolygonBatch(kernels::Memory& memory, const PolygonLists& lists);

  void draw(Engine& engine, const Frame& frame, const SolidLooks& looks,
            std::span<const kernels::GBuffer> buffers) const;

 private:
  Buffer<kernels::Facet> facets_;
  std::vector<LongOutline> outlines_;
  Buffer<kernels::PlacedSkins> surfaces_;
  Buffer<kernels::SkinLevel> levels_;
  Buffer<kernels::Skin> skins_;
  Buffer<kernels::Limb> limbs_;
};

/// How the segments and polygons of a flat figure share the layers.
kernels::Layering layering_of(const Scene& scene);

/// The sink may move the lists away.
void stream_polygon_lists(Scene& scene, const std::function<void(PolygonLists&)>& sink);

}  // namespace lsys
