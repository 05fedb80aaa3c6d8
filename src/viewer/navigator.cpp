#include "viewer/navigator.hpp"

#include <algorithm>
#include <cmath>

#include "job/locate.hpp"
#include "job/shot.hpp"

namespace lsys {
namespace {

constexpr double kLeastZoom = 0.02;
constexpr double kGreatestZoom = 1e300;
constexpr double kGreatestScale = 1e307;
constexpr int kDigitsOfAPixel = 4;
constexpr double kPixelsOfASoughtSegment = 24;

double extent_of(const kernels::Box& box) { return std::max(box.width(), box.height()); }

double fitted_scale(const System& system, const Overview& overview, const View& size) {
  return frame_figure(system, overview, size).scale;
}

double held_zoom(double zoom, double fitted) {
  return std::max(std::min({zoom, kGreatestZoom, kGreatestScale / fitted}), kLeastZoom);
}

}  // namespace

Frame Navigator::frame(const System& system, const Overview& overview) const {
  if (!anchor_) return frame_figure(system, overview, view_);
  View view = size();
  view.zoom = held_zoom(point_.zoom, fitted_scale(system, overview, view));
  Frame frame = frame_figure(system, overview, view, point_.rotation);
  if (!has_center()) return frame;
  SeenPlace center{LongNumber::of_decimal(point_.center[0]),
                   LongNumber::of_decimal(point_.center[1])};
  const kernels::Box& bounds = overview.box;
  const double growth = extent_of(bounds) / extent_of(*anchor_);
  if (!anchor_->empty() && !bounds.empty() && *anchor_ != bounds && std::isfinite(growth)) {
    center = {(center.x - anchor_->center_x()) * growth + bounds.center_x(),
              (center.y - anchor_->center_y()) * growth + bounds.center_y()};
  }
  frame.center_on(center);
  return frame;
}

void Navigator::center_on(const SeenPlace& place, double scale) {
  const int decimals =
      std::max(static_cast<int>(std::ceil(std::log10(scale))) + kDigitsOfAPixel, 0);
  point_.center = {place.x.text(decimals), place.y.text(decimals)};
}

Navigator Navigator::tied_to(Job& job, const Landmarks& landmarks, const Frame& frame) const {
  const System& system = job.system();
  const Overview& overview = job.overview();
  const double fitted = fitted_scale(system, overview, size());
  Navigator tied = *this;
  if (!anchor_) {
    const Viewpoint& given = system.style.viewpoint;
    const Frame first = frame_picture(job, view_);
    tied.point_ = {.zoom = first.zoom, .rotation = first.rotation};
    if (view_.center || !given.center.empty() || !given.at.empty())
      tied.center_on(first.exact_center, first.scale);
    if (given.center.size() == 2 &&
        LongNumber::of_decimal(given.center[0]) == first.exact_center.x &&
        LongNumber::of_decimal(given.center[1]) == first.exact_center.y)
      tied.point_.center = given.center;
    tied.point_.at = point_.at;
  } else if (*anchor_ != overview.box && has_center()) {
    const std::optional<FoundView> found =
        landmarks.addresses.empty() ? std::nullopt : find_view(job, landmarks, frame);
    const Frame by_bounds = this->frame(system, overview);
    const auto [center, scale, rotation] =
        found.value_or(FoundView{by_bounds.exact_center, by_bounds.scale, by_bounds.rotation});
    tied.center_on(center, scale);
    if (found) tied.point_.zoom = held_zoom(scale / fitted, fitted);
    tied.point_.rotation = std::round(std::remainder(rotation, 360) * 1000) / 1000 + 0.0;
  }
  tied.anchor_ = overview.box;
  if (!point_.at.empty()) tied.go_to_segment(job);
  return tied;
}

void Navigator::go_to_segment(Job& job) {
  const Overview& overview = job.overview();
  const LongSegment segment =
      find_segment(job, number_of_segment(job, std::exchange(point_.at, "")));
  const double fitted = fitted_scale(job.system(), overview, size());
  // A sphere is a segment of no length, so it goes by the figure's usual one.
  const LongPoint span = segment.end - segment.start;
  const Wide length = span.dot(span) == 0 ? overview.step : segment.length;
  const auto wanted = static_cast<double>(kPixelsOfASoughtSegment / length / fitted);
  const double close = held_zoom(std::max(wanted, 1.0), fitted);
  if (seeks_closely_) point_.zoom = close;
  // The centre keeps enough digits to zoom in on the segment from here.
  center_on(SeenPlace::of(camera_of(overview, job.figure().angles())(segment.start)),
            fitted * std::max(point_.zoom, close));
}

Viewpoint Navigator::viewpoint(const System& system, const Overview& overview) const {
  if (!anchor_) return system.style.viewpoint;
  const Frame now = frame(system, overview);
  Navigator plain = *this;
  plain.point_.at.clear();
  plain.point_.zoom = now.zoom;
  // An export would frame a turned figure afresh, and keep a centre that its file has.
  const Viewpoint& given = system.style.viewpoint;
  if (has_center() ? *anchor_ != overview.box
                   : angles_ || !given.center.empty() || !given.at.empty())
    plain.center_on(now.exact_center, now.scale);
  if (!angles_) return plain.point_;
  return {.center = plain.point_.center, .scale = now.scale, .rotation = now.rotation};
}

bool Navigator::is_relative(const System& system) const {
  if (anchor_) return point_.at.empty() && point_.rotation == 0 && point_.zoom < 1e3;
  return !view_.center && !view_.scale && system.style.viewpoint == Viewpoint{};
}

bool Navigator::resize(std::uint32_t width, std::uint32_t height) {
  const bool changed = view_.width != width || view_.height != height;
  view_.width = width;
  view_.height = height;
  return changed;
}

void Navigator::fit() {
  point_ = {};
  anchor_ = kernels::Box{};
  angles_.reset();
}

void Navigator::seek(const std::string& segment, bool closely) {
  point_.at = segment;
  seeks_closely_ = closely;
}

void Navigator::orbit(const System& system, const Overview& overview, std::array<double, 2> shift,
                      const std::optional<LongPoint>& about) {
  const double degrees_per_pixel = 240.0 / std::max(view_.width, view_.height);
  const auto [cos, sin] = kernels::unit_vector(point_.rotation);
  turn(system, overview,
       {(shift[1] * sin - shift[0] * cos) * degrees_per_pixel,
        (shift[1] * cos + shift[0] * sin) * degrees_per_pixel},
       about);
}

void Navigator::turn(const System& system, const Overview& overview, std::array<double, 2> degrees,
                     const std::optional<LongPoint>& about) {
  const std::array before = angles_.value_or(system.style.camera.value_or(kDefaultCamera));
  const std::array after{std::remainder(before[0] + degrees[0], 360),
                         std::clamp(before[1] + degrees[1], -90.0, 90.0)};
  angles_ = after;
  if (!about) return;
  const Frame now = frame(system, overview);
  const LongPoint from = camera_of(overview, before)(*about);
  const LongPoint to = camera_of(overview, after)(*about);
  center_on({now.exact_center.x + (to.x - from.x), now.exact_center.y + (to.y - from.y)},
            now.scale);
  anchor_ = overview.box;
}

void Navigator::move(const System& system, const Overview& overview, std::array<double, 2> shift,
                     double magnification, std::array<double, 2> pivot) {
  const Frame before = frame(system, overview);
  const double fitted = fitted_scale(system, overview, size());
  point_.zoom = held_zoom(before.zoom * magnification, fitted);
  // The pixel of the old picture that comes to the middle.
  const double drift = 1 - before.zoom / point_.zoom;
  const kernels::Vector2 middle{before.width / 2.0, before.height / 2.0};
  const SeenPlace center = before.place_at({middle.x - shift[0] + (pivot[0] - middle.x) * drift,
                                            middle.y - shift[1] + (pivot[1] - middle.y) * drift});
  // A zoom about the middle keeps all the digits of a place that was sought.
  if (center != before.exact_center || !has_center() || anchor_ != overview.box)
    center_on(center, fitted * point_.zoom);
  anchor_ = overview.box;
}

}  // namespace lsys
