#pragma once

#include <memory>
#include <span>

#include "backends/solid_passes.hpp"
#include "job/job.hpp"
#include "picture/frame.hpp"

namespace lsys {

/// A figure's tubes and polygons, for any lens.
class SolidSource {
 public:
  virtual ~SolidSource() = default;

  /// Of the memory budget, which the picture then cannot have.
  virtual std::size_t bytes_held() const { return 0; }

  /// Adds the figure to each buffer. Returns false if it had to leave out what might show.
  virtual bool draw(std::span<const kernels::DepthBuffer> buffers) = 0;
};

/// Their shades are colour indices.
void draw_triangles(Engine& engine, const Frame& frame,
                    DeviceSpan<const kernels::Triangle> triangles,
                    std::span<const kernels::DepthBuffer> buffers);
void draw_streamed_triangles(Job& job, const Frame& frame,
                             std::span<const kernels::DepthBuffer> buffers);

/// Whether the plan casts rays, and the figure has the graph for that.
bool casts_rays(Job& job);

/// By the route of the plan. It must not outlive the job.
std::unique_ptr<SolidSource> make_solid_source(Job& job, const Frame& frame);

/// It derives the figure for each `draw`, and must not outlive the job.
std::unique_ptr<SolidSource> make_streamed_solids(Job& job, const Frame& frame);

}  // namespace lsys
