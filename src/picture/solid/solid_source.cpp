#include "picture/solid/solid_source.hpp"

#include <algorithm>

#include "geometry/targets.hpp"
#include "picture/scene.hpp"
#include "picture/solid/polygon_batch.hpp"
#include "picture/solid/scene_descent.hpp"

namespace lsys {

struct PreparedScene {
  kernels::Memory& memory;
  SceneTables tables;
  Buffer<kernels::SceneNode> nodes{memory, tables.nodes};
  Buffer<kernels::StandIn> stand_ins{memory, tables.stand_ins};
  Buffer<kernels::Part<float>> parts{memory, tables.float_parts};
};

namespace {

constexpr kernels::Detail kDraftDetail{.size = 6, .faint_area = 24, .faint_size = 16};
// A texel of a small depth map spans many pixels, so its stand-ins would show as bumps in the
// light.
constexpr kernels::Detail kDetailOfASmallMap{.size = 2};
constexpr std::size_t kSmallMap = std::size_t{256} * 256;

class StreamedSolids final : public SolidSource {
 public:
  StreamedSolids(Job& job, const Frame& frame) : job_(job), frame_(frame) {}

  void draw(std::span<const kernels::GBuffer> buffers) override {
    const kernels::ShadeRule rule = spread_shade_rule(job_, frame_);
    Engine& engine = job_.engine();
    std::uint64_t drawn = 0;
    ChunkTarget<Segment3<double>> target(engine.memory(), true, [&](const auto& chunk) {
      const kernels::Tubes tubes{chunk.lines, chunk.attributes, drawn, rule, layering_of(job_)};
      for (const kernels::GBuffer& buffer : buffers) engine.solids().rasterise(tubes, buffer);
      drawn += chunk.lines.size();
    });
    job_.figure().trace(target);
    stream_polygon_batches(job_, [&](PolygonBatch batch) { batch.draw(job_, frame_, buffers); });
  }

 private:
  Job& job_;
  Frame frame_;
};

class SceneSolids final : public SolidSource {
 public:
  SceneSolids(Job& job, const Frame& frame, std::shared_ptr<const PreparedScene> scene)
      : job_(job), scene_(std::move(scene)), is_draft_(frame.is_draft) {
    const kernels::ShadeRule rule = spread_shade_rule(job, frame);
    walk_.nodes = scene_->nodes.span();
    walk_.stand_ins = scene_->stand_ins.span();
    walk_.parts = scene_->parts.span();
    walk_.shading = {frame.colour_mode == ColourMode::path ? 1.0F : 0.0F,
                     static_cast<float>(rule.per_depth), static_cast<float>(rule.per_colour)};
  }

  bool begin(const kernels::GBuffer& picture) override {
    picture_.emplace(view_for(picture));
    return !picture_->is_crowded();
  }

  void draw(std::span<const kernels::GBuffer> buffers) override {
    for (const kernels::GBuffer& buffer : buffers) {
      if (buffer.is_depth_map) {
        view_for(buffer).draw(buffer);
        continue;
      }
      const SceneView::Result result = picture_.value().draw(buffer);
      if ((result.is_whole && !result.is_sampled) || std::exchange(has_warned_, true)) continue;
      job_.warn(result.is_sampled ? "too many parts of the figure overlap in this view to draw "
                                    "them all; the picture shows an even sample of them"
                                  : "too many parts of the figure lie along the rays of this view "
                                    "to search them all; the picture leaves out the farthest");
    }
  }

 private:
  SceneView view_for(const kernels::GBuffer& buffer) const {
    const double step = job_.system().step;
    const kernels::Axes<double> first = first_axes(job_.system());
    kernels::SceneWalk walk = walk_;
    if (is_draft_) {
      walk.detail = kDraftDetail;
    } else if (buffer.is_depth_map && buffer.size() <= kSmallMap) {
      walk.detail = kDetailOfASmallMap;
    }
    SceneView view(job_.engine(), scene_->tables, walk,
                   {first.heading * step, first.left * step, first.up * step}, buffer);
    view.keep_to_budget();
    return view;
  }

  Job& job_;
  std::shared_ptr<const PreparedScene> scene_;
  bool is_draft_;
  kernels::SceneWalk walk_{};
  std::optional<SceneView> picture_;
  bool has_warned_ = false;
};

}  // namespace

kernels::Radii radii_of(const Frame& frame) {
  constexpr double kThinnestPen = 0.8;
  const double least = frame.is_nearly_blank ? kWidthOfABlankFigure : frame.min_width;
  return {frame.width_unit / 2, frame.line_width / frame.scale / 2,
          std::max(std::min(kThinnestPen, frame.line_width), least) / frame.scale / 2,
          least / frame.scale / 2};
}

std::unique_ptr<SolidSource> make_solid_source(Job& job, const Frame& frame, bool is_preview) {
  if (job.picture_plan().drawing != Drawing::scene_graph)
    return std::make_unique<StreamedSolids>(job, frame);
  const SolidGraph& graph = *job.figure().solid_graph();
  kernels::Radii radii = radii_of(frame) * (1 / job.system().step);
  if (graph[graph.root()].widths.inherited == 0) radii.pen = radii.least_pen = 0;
  if (!job.scene || !(is_preview || job.scene->tables.radii == radii)) {
    job.scene.reset();
    kernels::Memory& memory = job.engine().memory();
    job.scene = std::make_shared<PreparedScene>(PreparedScene{
        memory, {graph, radii, !job.features().is_3d, memory.budget() / 2, job.workers()}});
  }
  return std::make_unique<SceneSolids>(job, frame, job.scene);
}

}  // namespace lsys
