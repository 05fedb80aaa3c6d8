#include "picture/solid/solid_source.hpp"

#include <algorithm>

#include "geometry/targets.hpp"
#include "picture/solid/polygon_batch.hpp"
#include "picture/solid/scene_descent.hpp"
#include "picture/stroke_source.hpp"

namespace lsys {

namespace {

constexpr kernels::Detail kDraftDetail{.size = 6, .faint_area = 24, .faint_size = 16};
// A texel of a small depth map spans many pixels, so its stand-ins would show as bumps in the
// light.
constexpr kernels::Detail kDetailOfASmallMap{.size = 2};
constexpr std::size_t kSmallMap = std::size_t{256} * 256;

class StreamedSolids final : public SolidSource {
 public:
  StreamedSolids(Scene& scene, const Frame& frame) : scene_(scene), frame_(frame) {}

  void draw(std::span<const kernels::GBuffer> buffers) override {
    Engine& engine = scene_.engine();
    std::uint64_t drawn = 0;
    ChunkTarget<Segment3<double>> target(engine.memory(), true, [&](const auto& chunk) {
      const kernels::Tubes tubes{chunk.lines, chunk.attributes, drawn, looks_.rule,
                                 layering_of(scene_)};
      for (const kernels::GBuffer& buffer : buffers) engine.solids().rasterise(tubes, buffer);
      drawn += chunk.lines.size();
    });
    if (!scene_.features().has_smooth_limbs) scene_.trace(target);
    stream_polygon_lists(scene_, [&](const PolygonLists& lists) {
      PolygonBatch(engine.memory(), lists).draw(engine, frame_, looks_, buffers);
    });
  }

 private:
  Scene& scene_;
  Frame frame_;
  SolidLooks looks_{scene_, frame_};
};

class SceneSolids final : public SolidSource {
 public:
  SceneSolids(Scene& scene, const Frame& frame, std::shared_ptr<const SceneTables> tables)
      : scene_(scene), tables_(std::move(tables)), looks_(scene, frame), is_draft_(frame.is_draft) {
    const kernels::ShadeRule& rule = looks_.rule;
    walk_.skins = skins_.span();
    walk_.textures = looks_.textures();
    walk_.texture_of_limbs = tables_->skins->texture_of_limbs();
    walk_.shading = {frame.colour_mode == ColourMode::path ? 1.0F : 0.0F,
                     static_cast<float>(rule.per_depth), static_cast<float>(rule.per_colour)};
  }

  bool begin(const kernels::GBuffer& picture) override {
    picture_.emplace(view_for(picture));
    return picture_->suits_low_bands();
  }

  void draw(std::span<const kernels::GBuffer> buffers) override {
    for (const kernels::GBuffer& buffer : buffers) {
      if (buffer.is_depth_map) {
        view_for(buffer).draw(buffer);
        continue;
      }
      const SceneView::Result result = picture_.value().draw(buffer);
      if ((result.is_whole && !result.is_sampled) || std::exchange(has_warned_, true)) continue;
      scene_.warn(result.is_sampled
                      ? "too many parts of the figure overlap in this view to draw "
                        "them all; the picture shows an even sample of them"
                      : "too many parts of the figure lie along the rays of this view "
                        "to search them all; the picture leaves out the farthest");
    }
  }

 private:
  SceneView view_for(const kernels::GBuffer& buffer) const {
    const double step = scene_.system().step;
    const kernels::Axes<double> first = first_axes(scene_.system());
    kernels::SceneWalk walk = walk_;
    if (is_draft_) {
      walk.detail = kDraftDetail;
    } else if (buffer.is_depth_map && buffer.size() <= kSmallMap) {
      walk.detail = kDetailOfASmallMap;
    }
    SceneView view(scene_.engine(), *tables_, walk,
                   {first.heading * step, first.left * step, first.up * step}, buffer);
    view.keep_to_budget();
    return view;
  }

  Scene& scene_;
  std::shared_ptr<const SceneTables> tables_;
  Buffer<kernels::SceneNode> nodes_{scene_.engine().memory(), tables_->nodes};
  Buffer<kernels::StandIn> stand_ins_{scene_.engine().memory(), tables_->stand_ins};
  Buffer<kernels::Part<float>> parts_{scene_.engine().memory(), tables_->float_parts};
  Buffer<kernels::Skin> skins_{scene_.engine().memory(), tables_->skins->all};
  SolidLooks looks_;
  bool is_draft_;
  kernels::SceneWalk walk_{nodes_.span(), stand_ins_.span(), parts_.span()};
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

std::unique_ptr<SolidSource> make_solid_source(Scene& scene, const Frame& frame, bool is_preview) {
  if (!scene.picture_plan().draws_any_depth() || !scene.has_tables())
    return std::make_unique<StreamedSolids>(scene, frame);
  return std::make_unique<SceneSolids>(
      scene, frame, scene.tables(radii_of(frame) * (1 / scene.system().step), is_preview));
}

}  // namespace lsys
