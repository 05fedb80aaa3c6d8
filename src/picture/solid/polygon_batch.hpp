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

namespace lsys {

/// A polygon of too many corners to make triangles of. It is taken to be plane.
struct LongOutline {
  std::vector<kernels::Vector3> corners;
  kernels::Vector3 normal;
  std::int64_t layer;
  std::uint32_t colour;
};

/// Some polygons, in world units.
struct PolygonBatch {
  Buffer<kernels::Facet> facets;  ///< Their shades are colour indices.
  std::vector<LongOutline> outlines;
  Buffer<kernels::PlacedSkins> surfaces;  ///< So are theirs.
  Buffer<kernels::SkinLevel> levels;
  Buffer<kernels::Skin> skins;
  Buffer<kernels::Limb> limbs;
  kernels::Extent extent;  ///< Without the limbs.

  std::size_t bytes() const;
  void draw(Scene& scene, const Frame& frame, const SolidLooks& looks,
            std::span<const kernels::GBuffer> buffers) const;
};

/// How the segments and polygons of a flat figure share the layers.
kernels::Layering layering_of(const Scene& scene);

void stream_polygon_batches(Scene& scene, const std::function<void(PolygonBatch)>& sink);

}  // namespace lsys
