#include "picture/solid_source.hpp"

#include <vector>

#include "geometry/targets.hpp"
#include "picture/palette.hpp"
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
    Buffer<kernels::Triangle> triangles(engine.memory());
    job_.figure().stream_triangles(false, [&](std::span<const kernels::Triangle> batch) {
      std::vector<kernels::Triangle> shaded(batch.begin(), batch.end());
      for (auto& triangle : shaded) triangle.shade = polygon_shade(frame_, triangle.shade);
      triangles.assign(shaded);
      for (const kernels::DepthBuffer& buffer : buffers)
        engine.solids().draw(triangles.span(), buffer);
    });
    return true;
  }

 private:
  Job& job_;
  Frame frame_;
};

}  // namespace

bool casts_rays(Job& job) {
  return job.plan().casts_rays() && job.figure().solid_graph() != nullptr;
}

std::unique_ptr<SolidSource> make_streamed_solids(Job& job, const Frame& frame) {
  return std::make_unique<StreamedSolids>(job, frame);
}

}  // namespace lsys
