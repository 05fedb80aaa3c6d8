#include "job/job_figure.hpp"

#include <cmath>

#include "geometry/extent.hpp"

namespace lsys {

JobFigure::JobFigure(JobSetup& job, JobWord& word)
    : job_(job), word_(word), camera_(job.system().style.camera.value_or(kDefaultCamera)) {}

const Headings& JobFigure::headings() {
  if (headings_) return *headings_;
  const Plan& plan = job_.plan();
  const bool turns_by_parameters = job_.features().takes_parameters && job_.features().is_similar &&
                                   (plan.has_graph || plan.turtle == TurtleRoute::plane);
  return headings_.emplace(job_.grammar(), turns_by_parameters ? &job_.word_graph() : nullptr);
}

const PlaneGraph& JobFigure::graph() {
  return graph_ ? *graph_ : graph_.emplace(job_.word_graph(), headings());
}

std::optional<Figure> JobFigure::prepare(const Tracing& tracing) {
  const Features& features = job_.features();
  const double log_segments = job_.estimate().segments;
  if (tracing.content == Content::corners && !features.has_polygons) return std::nullopt;
  const bool is_empty = tracing.content == Content::lines && !std::isfinite(log_segments);
  if (!is_empty) job_.guard().check({.segments = true});
  word_.check_brackets();
  if (is_empty) return std::nullopt;

  kernels::Axes<double> camera;
  if (tracing.seen_by_camera && features.is_3d)
    camera = camera_axes(camera_, pivot() * (1 / job_.system().step));
  return Figure{job_.grammar(),
                features,
                headings(),
                word_.derivation(job_.plan().for_turtle),
                job_.plan().turtle,
                tracing.content,
                camera,
                job_.reporter(tracing.activity, "segments", log_segments)};
}

void JobFigure::stream_triangles(bool seen_by_camera, const TriangleSink& sink) {
  if (const auto corners = prepare({Content::corners, seen_by_camera, "filling"}))
    lsys::stream_triangles(job_.engine(), *corners, sink);
}

kernels::Extent JobFigure::measure(Content content, bool seen_by_camera) {
  const auto figure = prepare({content, seen_by_camera, "measuring"});
  return figure ? extent_by_tracing(job_.engine(), *figure) : kernels::Extent{};
}

const kernels::Extent& JobFigure::extent() {
  if (extent_) return *extent_;
  return extent_.emplace(job_.plan().has_graph ? extent_from_graph(graph(), job_.system())
                                               : measure(Content::lines, false));
}

const kernels::Extent& JobFigure::whole_extent() {
  return whole_extent_ ? *whole_extent_
                       : whole_extent_.emplace(extent() + measure(Content::corners, false));
}

kernels::Vector3 JobFigure::pivot() {
  const kernels::Extent& whole = whole_extent();
  if (whole.box.empty()) return {0, 0, 0};
  return {whole.box.center_x(), whole.box.center_y(),
          job_.features().is_3d ? whole.min_z / 2 + whole.max_z / 2 : 0};
}

const Outline& JobFigure::outline() {
  if (outline_) return *outline_;
  Outline outline{.is_3d = job_.features().is_3d,
                  .has_colours = job_.features().has_colours,
                  .narrows = job_.grammar().uses({Action::narrow}),
                  .pivot = pivot()};
  const kernels::Extent& whole = whole_extent();
  outline.box = outline.is_3d
                    ? (measure(Content::lines, true) + measure(Content::corners, true)).painted
                    : whole.painted;
  outline.step = extent().length > 0 ? extent().length / static_cast<double>(extent().segments)
                                     : job_.system().step;
  if (!whole.box.empty()) {
    const double widest = whole.painted.width() - whole.box.width();
    const double deep = outline.is_3d ? whole.max_z - whole.min_z + widest : 0;
    outline.radius = std::hypot(whole.painted.width(), whole.painted.height(), deep) / 2;
  }
  return outline_.emplace(outline);
}

}  // namespace lsys
