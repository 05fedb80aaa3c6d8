#include "picture/stroke_source.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/targets.hpp"
#include "picture/level_of_detail.hpp"

namespace lsys {
namespace {

class StreamedStrokes final : public StrokeSource {
 public:
  StreamedStrokes(Scene& scene, const Frame& frame)
      : scene_(scene), frame_(frame), rule_(shade_rule(scene, frame)) {}

  void visit(const Box& /*region*/, const Sink& sink) override {
    suits_floats() ? stream<float>(sink) : stream<double>(sink);
  }

 private:
  /// Most cards run doubles 32 to 64 times slower than floats. A CPU gains nothing.
  bool suits_floats() const {
    constexpr double kFarthest = 0x1p14;  // In pixels. A float is then right to 1/500 of one.
    if (scene_.engine().memory().is_shared() || scene_.plan().is_excerpt || scene_.features().is_3d)
      return false;
    const Overview& overview = scene_.overview();
    const auto [left, bottom, right, top] = overview.box;
    const double farthest = std::max(
        {-left, -bottom, right, top, std::abs(frame_.center_x), std::abs(frame_.center_y)});
    const auto is_moderate = [](double value) { return value > 1e-12 && value < 1e12; };
    return farthest * frame_.scale < kFarthest && is_moderate(frame_.scale) &&
           is_moderate(scene_.system().step) && overview.per_distance == 0;
  }

  template <class Real>
  void stream(const Sink& sink) {
    const auto ink = static_cast<float>(
        frame_.colour_mode == ColourMode::density ? 1 / scene_.segments().get_d() : 0);
    std::uint64_t drawn = 0;
    ChunkTarget<Segment<Real>> target(
        scene_.engine().memory(),
        frame_.colour_mode == ColourMode::depth || frame_.colour_mode == ColourMode::turtle,
        [&](const auto& chunk) {
          sink(strokes_of(chunk, drawn, ink));
          drawn += chunk.lines.size();
        });
    scene_.trace(target, {.seen_by_camera = true});
  }

  kernels::ProjectedSegments strokes_of(const kernels::SegmentArrays<Segment<double>>& chunk,
                                        std::uint64_t first, float ink) const {
    return {chunk.lines, chunk.attributes, first, frame_.projection(), rule_, ink};
  }

  kernels::NearSegments strokes_of(const kernels::SegmentArrays<Segment<float>>& chunk,
                                   std::uint64_t first, float ink) const {
    const kernels::Projection projection = frame_.projection();
    const kernels::Vector2 origin = projection(0, 0);
    const auto single = [](double value) { return static_cast<float>(value); };
    return {chunk.lines,
            chunk.attributes,
            {single(projection.scale * projection.turn.x),
             single(-projection.scale * projection.turn.y), single(origin.x), single(origin.y)},
            {single(rule_.of(static_cast<double>(first), {})), single(rule_.per_segment),
             single(rule_.per_depth), single(rule_.per_colour)},
            ink};
  }

  Scene& scene_;
  Frame frame_;
  kernels::ShadeRule rule_;
};

}  // namespace

std::unique_ptr<StrokeSource> make_strokes(Scene& scene, const Frame& frame, StrokeLimits limits) {
  if (scene.picture_plan().draws_solids()) return nullptr;
  if (scene.plan().has_level_of_detail()) return make_detail_strokes(scene, frame, limits);
  return make_streamed_strokes(scene, frame);
}

std::unique_ptr<StrokeSource> make_streamed_strokes(Scene& scene, const Frame& frame) {
  return std::make_unique<StreamedStrokes>(scene, frame);
}

kernels::ShadeRule shade_rule(Scene& scene, const Frame& frame) {
  if (frame.colour_mode == ColourMode::path && scene.all_segments() > 0) {
    const mpz_class segments = scene.all_segments();
    const double per_segment = segments.fits_ulong_p() ? 1 / segments.get_d() : 0;
    return {per_segment * static_cast<double>(scene.window().begin), per_segment, 0};
  }
  if (frame.colour_mode == ColourMode::depth) {
    return {1, 0, -1 / std::max<double>(scene.whole().max_depth().get_d(), kernels::kTopShade)};
  }
  return {.per_colour = frame.colour_mode == ColourMode::turtle ? 1.0 / kernels::kTopShade : 0};
}

kernels::ShadeRule spread_shade_rule(Scene& scene, const Frame& frame) {
  if (frame.colour_mode != ColourMode::depth) return shade_rule(scene, frame);
  const double deepest =
      frame.maturity ? frame.maturity->max_depth : scene.whole().max_depth().get_d();
  return {.per_depth = 1 / std::max(deepest, 1.0)};
}

SegmentShader::SegmentShader(Scene& scene, const Frame& frame)
    : rule_(spread_shade_rule(scene, frame)),
      is_by_path_(frame.colour_mode == ColourMode::path),
      library_(scene.grammar().shapes.get()) {
  if (scene.plan().is_excerpt) places_ = scene.word_graph().places();
  if (is_by_path_ && !places_.empty()) rule_.per_segment = 1 / scene.whole().all_segments().get_d();
}

double SegmentShader::shade_in_excerpt(std::uint64_t index, kernels::Attributes attributes) const {
  const PiecePlace& place =
      std::ranges::upper_bound(places_, index, {}, &PiecePlace::first_segment)[-1];
  attributes.depth += place.depth - 1;  // Each piece stands in a bracket of its own.
  return (is_by_path_ ? place.start : 0) +
         rule_.of(static_cast<double>(index - place.first_segment), attributes);
}

}  // namespace lsys
