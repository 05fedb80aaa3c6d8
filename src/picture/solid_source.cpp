#include "picture/solid_source.hpp"

#include <vector>

#include "geometry/targets.hpp"
#include "picture/palette.hpp"
#include "picture/ray_caster.hpp"
#include "picture/scene.hpp"

namespace lsys {
namespace {

class StreamedSolids final : public SolidSource {
 public:
  StreamedSolids(Job& job, const Frame& frame) : job_(job), frame_(frame) {}

  bool draw(std::span<const kernels::DepthBuffer> buffers) override {
    const kernels::ShadeRule rule = spread_shade_rule(job_, frame_);
    Engine& engine = job_.engine();
    std::uint64_t drawn = 0;
    ChunkTarget<Segment3<double>> target(engine.memory(), true, [&](const auto& chunk) {
      for (const kernels::DepthBuffer& buffer : buffers)
        engine.solids().draw({chunk.lines, chunk.attributes, drawn, rule}, buffer);
      drawn += chunk.lines.size();
    });
    job_.figure().trace(target);
    draw_streamed_triangles(job_, frame_, buffers);
    return true;
  }

 private:
  Job& job_;
  Frame frame_;
};

}  // namespace

void draw_triangles(Engine& engine, const Frame& frame,
                    DeviceSpan<const kernels::Triangle> triangles,
                    std::span<const kernels::DepthBuffer> buffers) {
  for (const kernels::DepthBuffer& buffer : buffers)
    engine.solids().draw(kernels::Triangles{triangles, polygon_shade(frame, 0)}, buffer);
}

void draw_streamed_triangles(Job& job, const Frame& frame,
                             std::span<const kernels::DepthBuffer> buffers) {
  Buffer<kernels::Triangle> triangles(job.engine().memory());
  job.figure().stream_triangles(false, [&](std::span<const kernels::Triangle> batch) {
    draw_triangles(job.engine(), frame, triangles.assign(batch), buffers);
  });
}

bool casts_rays(Job& job) {
  return job.plan().casts_rays() && job.figure().solid_graph() != nullptr;
}

std::unique_ptr<SolidSource> make_solid_source(Job& job, const Frame& frame) {
  return casts_rays(job) ? make_ray_caster(job, frame) : make_streamed_solids(job, frame);
}

std::unique_ptr<SolidSource> make_streamed_solids(Job& job, const Frame& frame) {
  return std::make_unique<StreamedSolids>(job, frame);
}

}  // namespace lsys
