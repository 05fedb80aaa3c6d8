#include "film/steady_view.hpp"

#include <algorithm>
#include <cmath>

namespace lsys {
namespace {

// Where the figure changes, the picture's width and height are chosen from this many sample frames.
constexpr std::size_t kSamplesOfTheShape = 9;

/// Holds the upright cylinder around a figure, from any azimuth and those elevations.
Box box_from_all_sides(const Overview& overview, std::array<double, 2> elevations) {
  constexpr int kSteps = 16;
  const double across = std::hypot(overview.half.x, overview.half.z);
  double up = 0;
  double toward_eye = 0;
  for (int step = 0; step <= kSteps; ++step) {
    const auto [cos, sin] =
        kernels::unit_vector(std::lerp(elevations[0], elevations[1], 1.0 * step / kSteps));
    up = std::max(up, overview.half.y * std::abs(cos) + across * std::abs(sin));
    toward_eye = std::max(toward_eye, overview.half.y * std::abs(sin) + across * std::abs(cos));
  }
  // Perspective enlarges the near side, but never beyond what it makes of the sphere around it all.
  const double per_distance = overview.per_distance;
  const double gain = kernels::Perspective<double>{per_distance}.gain(toward_eye);
  const double sphere =
      overview.radius / std::sqrt(1 - std::pow(overview.radius * per_distance, 2));
  const double x = std::min(across * gain, sphere);
  const double y = std::min(up * gain, sphere);
  return {overview.pivot.x - x, overview.pivot.y - y, overview.pivot.x + x, overview.pivot.y + y};
}

WorldBox around_both(const WorldBox& one, const WorldBox& other) {
  WorldBox both;
  for (const auto axis : {&kernels::Vector3::x, &kernels::Vector3::y, &kernels::Vector3::z}) {
    const double low =
        std::min(one.middle.*axis - one.half.*axis, other.middle.*axis - other.half.*axis);
    const double high =
        std::max(one.middle.*axis + one.half.*axis, other.middle.*axis + other.half.*axis);
    both.middle.*axis = low / 2 + high / 2;
    both.half.*axis = high / 2 - low / 2;
  }
  return both;
}

Box turned(const Box& box, double degrees) {
  const auto [width, height] = turned_sides(box.width(), box.height(), degrees);
  return Box{-width / 2, -height / 2, width / 2, height / 2}.shifted(box.center_x(),
                                                                     box.center_y());
}

}  // namespace

SteadyView::SteadyView(const Timeline& timeline, const View& given, bool is_fixed,
                       const std::function<Job&(std::size_t)>& job_at)
    : timeline_(timeline), given_(given), width_(given.width), height_(given.height) {
  check_view(given);
  const std::size_t last = timeline.frames() - 1;
  for (const std::size_t end : {0, 1})
    elevations_.at(end) = timeline.system_at(end * last).style.camera.value_or(kDefaultCamera)[1];
  if (timeline.sweeps("view_center")) given_.center.reset();
  if (timeline.sweeps("view_zoom") || timeline.sweeps("view_scale")) {
    given_.zoom = 1;
    given_.scale.reset();
  }
  const System first = timeline.system_at(0);
  const std::size_t figures = timeline.changes_figure() ? timeline.frames() : 1;
  if (is_fixed) fix(figures, job_at);
  if (height_ != 0) return;
  if (timeline.sweeps("view_rotate") && !is_fixed) {
    height_ = width_;
    return;
  }
  width_ = 0;
  const std::size_t samples = is_fixed ? 1 : std::min(figures, kSamplesOfTheShape);
  for (std::size_t i = 0; i < samples; ++i) {
    const Overview overview =
        of_all_ ? *of_all_
                : to_fit(job_at(last - last * i / std::max<std::size_t>(samples - 1, 1)));
    if (overview.box.empty() && width_ != 0) continue;
    const Frame frame =
        frame_figure(first, overview, {given.width}, is_fixed ? 0 : first.style.viewpoint.rotation);
    width_ = std::max(width_, frame.width);
    height_ = std::max(height_, frame.height);
  }
}

void SteadyView::fix(std::size_t figures, const std::function<Job&(std::size_t)>& job_at) {
  for (std::size_t frame = 0; figures > 1 && frame < figures; ++frame) {
    Job& job = job_at(frame);
    const std::optional<WorldBox> own = job.features().is_3d ? job.figure().stage() : std::nullopt;
    if (own) stage_ = around_both(*own, stage_.value_or(*own));
  }
  for (std::size_t frame = 0; frame < figures; ++frame) {
    const Overview overview = to_fit(job_at(frame));
    Overview& all = of_all_ ? *of_all_ : of_all_.emplace(overview);
    all.box = all.box + overview.box;
    all.bare_box = all.bare_box + overview.bare_box;
  }
  for (Box* const box : {&of_all_.value().box, &of_all_.value().bare_box}) {
    const Box upright = std::exchange(*box, {});
    for (std::size_t frame = 0; !upright.empty() && frame < timeline_.frames(); ++frame)
      *box = *box + turned(upright, timeline_.system_at(frame).style.viewpoint.rotation);
  }
}

Overview SteadyView::to_fit(Job& job) const {
  if (stage_) job.figure().set_stage(*stage_);
  Overview overview = job.overview();
  if (overview.is_3d && timeline_.sweeps("camera") && !overview.box.empty())
    overview.box = overview.bare_box = box_from_all_sides(overview, elevations_);
  return overview;
}

View SteadyView::of(Job& job) const {
  if (stage_) job.figure().set_stage(*stage_);
  if (job.overview().eye)  // Nothing is fitted.
    return {width_, height_, given_.center, given_.zoom, given_.scale, given_.millimetres};
  const bool is_own_fit = !of_all_ && !(job.features().is_3d && timeline_.sweeps("camera"));
  const bool changes_shape = timeline_.changes_figure() && !of_all_;
  if (is_own_fit && (given_.height != 0 || !(changes_shape || timeline_.sweeps("view_rotate"))))
    return given_;

  const Viewpoint& viewpoint = job.system().style.viewpoint;
  View view = zoomed_as(given_, viewpoint);
  if (changes_shape) {
    view.width = width_;
    view.height = height_;
  }
  const Frame fitted = frame_figure(job.system(), of_all_ ? *of_all_ : to_fit(job), view);
  if (viewpoint.center.empty() && viewpoint.at.empty())
    view.center = {fitted.center_x, fitted.center_y};
  return {width_, height_, view.center, 1, fitted.scale, view.millimetres};
}

}  // namespace lsys
