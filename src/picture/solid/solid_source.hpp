// Where a solid picture's primitives come from: a scene graph, a stream, or a kept figure.
#pragma once

#include <memory>
#include <span>

#include "backends/solid_passes.hpp"
#include "scene/frame.hpp"
#include "scene/scene.hpp"

namespace lsys {

/// A figure's tubes and polygons, for any lens. It must not outlive its scene.
class SolidSource {
 public:
  virtual ~SolidSource() = default;

  /// Call it before the picture's first band. Returns whether small bands are cheap, which they are
  /// not if each has to derive the whole figure.
  virtual bool begin(const kernels::GBuffer& /*picture*/) { return false; }

  /// Adds the figure to each buffer. It warns if it has to leave out what might show.
  virtual void draw(std::span<const kernels::GBuffer> buffers) = 0;
};

/// How wide the frame's tubes are, in world units.
kernels::Radii radii_of(const Frame& frame);

/// The source for the route of the plan. For `is_preview`, see Scene::tables.
std::unique_ptr<SolidSource> make_solid_source(Scene& scene, const Frame& frame,
                                               bool is_preview = false);

}  // namespace lsys
