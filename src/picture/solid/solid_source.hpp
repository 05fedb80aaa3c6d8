// Where a solid picture's primitives come from: a scene graph, a stream, or a kept figure.
#pragma once

#include <memory>
#include <span>

#include "backends/solid_passes.hpp"
#include "job/job.hpp"
#include "picture/frame.hpp"

namespace lsys {

/// A figure's tubes and polygons, for any lens. It must not outlive its job.
class SolidSource {
 public:
  virtual ~SolidSource() = default;

  /// Comes before the picture's first band. Returns whether a small band takes just its share of
  /// the time, as it does not if each derives the whole figure.
  virtual bool begin(const kernels::GBuffer& /*picture*/) { return false; }

  /// Adds the figure to each buffer. It warns if it has to leave out what might show.
  virtual void draw(std::span<const kernels::GBuffer> buffers) = 0;
};

/// How wide the frame's tubes are, in world units.
kernels::Radii radii_of(const Frame& frame);

/// By the route of the plan.
std::unique_ptr<SolidSource> make_solid_source(Job& job, const Frame& frame);

/// A scene graph on the device, which views of one figure can share. It must not outlive its job.
struct PreparedScene;

/// The plan must have a scene graph. It returns `earlier` if that has the frame's widths.
std::shared_ptr<const PreparedScene> prepare_scene(
    Job& job, const Frame& frame, std::shared_ptr<const PreparedScene> earlier = {});

/// A scene that was prepared for other widths does for a preview.
std::unique_ptr<SolidSource> make_scene_source(Job& job, const Frame& frame,
                                               std::shared_ptr<const PreparedScene> scene);

}  // namespace lsys
