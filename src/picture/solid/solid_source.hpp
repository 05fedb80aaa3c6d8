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

/// By the route of the plan. A scene graph stays on the device, with the job, for as long as frames
/// have the same widths. For a preview, other widths do too.
std::unique_ptr<SolidSource> make_solid_source(Job& job, const Frame& frame,
                                               bool is_preview = false);

}  // namespace lsys
