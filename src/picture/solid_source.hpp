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

  /// Adds the figure to each buffer. Returns false if it had to leave out what might show.
  virtual bool draw(std::span<const kernels::DepthBuffer> buffers) = 0;
};

/// Whether the plan casts rays, and the figure has the graph for that.
bool casts_rays(Job& job);

/// It derives the figure for each `draw`, and must not outlive the job.
std::unique_ptr<SolidSource> make_streamed_solids(Job& job, const Frame& frame);

}  // namespace lsys
