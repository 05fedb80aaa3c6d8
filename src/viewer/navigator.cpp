#include "viewer/navigator.hpp"

#include <algorithm>
#include <cmath>

#include "job/locate.hpp"
#include "job/shot.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

constexpr double kLeastZoom = 0.02;
constexpr double kGreatestZoom = 1e300;
constexpr double kGreatestScale = 1e307;
constexpr int kDigitsOfAPixel = 4;
constexpr double kPixelsOfASoughtSegment = 24;

// A dragged eye stops short of the poles, where it would spin.
constexpr double kSteepestEye = 89;

int decimals_for(double scale) {
  return std::max(static_cast<int>(std::ceil(std::log10(scale))) + kDigitsOfAPixel, 0);
}

/// A direction in the world, given in the frame of a camera at those angles.
Vector3 from_camera(std::array<double, 2> degrees, const Vector3& seen) {
  return inverse_of(camera_at<double>(degrees, {0, 0, 0}, 0).axes).direction(seen);
}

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
  if (overview.is_3d) frame.cut_at(point_.cut);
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
  const int decimals = decimals_for(scale);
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
    tied.point_ = {.zoom = first.zoom, .rotation = first.rotation, .cut = given.cut};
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
    tied.point_.cut.clear();  // The segment that it laid bare has moved.
    tied.sought_.reset();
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
  if (!overview.is_3d) return;
  sought_ = {segment.start + span * 0.5, static_cast<double>(length) * 0.6};
  cut_before_sought(job.system());
}

void Navigator::cut_before_sought(const System& system) {
  if (!sought_) return;
  const LongPoint point =
      sought_->middle + (direction_of(angles(system.style)) * sought_->radius).as<LongNumber>();
  const int decimals = decimals_for(1 / sought_->radius);
  point_.cut = {point.x.text(decimals), point.y.text(decimals), point.z.text(decimals)};
}

Style Navigator::with_eye(Style style) const {
  if (!stance_.eye) return style;
  style.eye = stance_.eye;
  style.look_at = stance_.look_at;
  return style;
}

std::optional<Eye> Navigator::eye_in(const System& system, const Overview& overview) const {
  if (!stance_.eye) return overview.eye;
  Overview own = overview;
  place_eye(own, with_eye(system.style), {});
  return own.eye;
}

void Navigator::set_eye(const Overview& overview, const Vector3& eye, const Vector3& look_at) {
  // Few digits keep a copied command short.
  const double per_unit = std::pow(10, decimals_for(1 / (eye - look_at).length()));
  const auto rounded = [&](const Vector3& point) {
    std::array xyz{point.x, point.y, point.z};
    for (double& value : xyz) value = std::round(value * per_unit) / per_unit + 0.0;
    return xyz;
  };
  stance_ = {.eye = rounded(eye), .look_at = rounded(look_at)};
  point_.center.clear();
  anchor_ = box_of_sphere(overview);
}

bool Navigator::fly(const System& system, const Overview& overview, std::array<double, 2> pixel,
                    double steps) {
  constexpr double kDeepestEye = 1e4;  // As a zoom.
  constexpr double kShareOfAStep = 0.8;
  const Frame now = frame(system, overview);
  std::optional<Eye> eye = eye_in(system, overview);
  if (!eye) {
    if (now.zoom > kDeepestEye) return false;
    const std::array degrees = angles(system.style);
    const Vector3 seen{now.center_x - overview.pivot.x, now.center_y - overview.pivot.y, 0};
    const Vector3 target = overview.pivot + from_camera(degrees, seen);
    const double distance = now.height / 2.0 / now.scale / half_field_of(system.style);
    eye = {target + direction_of(degrees) * distance, target, degrees, 0};
    point_ = {.rotation = point_.rotation};
    sought_.reset();
  }
  // The eye closes in on what it faces, and then pushes that ahead of it.
  const double reach = (eye->position - eye->look_at).length();
  const double nearer = reach * std::pow(kShareOfAStep, steps);
  const Vector3 ray = ray_through(system, *eye, pixel);
  const Vector3 position = eye->position + ray * ((reach - nearer) / ray.length());
  const double kept =
      std::clamp(nearer, std::min(reach, overview.radius / 16), 1e6 * overview.radius);
  set_eye(overview, position, position - direction_of(eye->angles) * kept);
  return true;
}

Vector3 Navigator::ray_through(const System& system, const Eye& eye,
                               std::array<double, 2> pixel) const {
  const double per_pixel = 2 * half_field_of(system.style) / point_.zoom / view_.height;
  const double right = (pixel[0] - view_.width / 2.0) * per_pixel;
  const double up = (view_.height / 2.0 - pixel[1]) * per_pixel;
  const auto [cos, sin] = kernels::unit_vector(point_.rotation);
  return from_camera(eye.angles, {right * cos + up * sin, up * cos - right * sin, -1});
}

void Navigator::face(const System& system, const Overview& overview,
                     std::array<double, 2> degrees) {
  const std::optional<Eye> eye = eye_in(system, overview);
  const std::array before = eye ? eye->angles : angles(system.style);
  turn(system, overview, {degrees[0] - before[0], degrees[1] - before[1]}, std::nullopt);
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
                   : stance_.angles || !given.center.empty() || !given.at.empty())
    plain.center_on(now.exact_center, now.scale);
  if (!stance_.angles) return plain.point_;
  return {.center = plain.point_.center,
          .scale = now.scale,
          .rotation = now.rotation,
          .cut = point_.cut};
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
  stance_ = {};
  sought_.reset();
}

void Navigator::seek(const std::string& segment, bool closely) {
  point_.at = segment;
  seeks_closely_ = closely;
}

void Navigator::orbit(const System& system, const Overview& overview, std::array<double, 2> shift,
                      const std::optional<LongPoint>& about) {
  if (const std::optional<Eye> eye = eye_in(system, overview)) {
    const Vector3 ray =
        ray_through(system, *eye, {view_.width / 2.0 - shift[0], view_.height / 2.0 - shift[1]});
    const auto [azimuth, elevation] = angles_of(ray * -1);
    const Vector3 back =
        direction_of({azimuth, std::clamp(elevation, -kSteepestEye, kSteepestEye)});
    return set_eye(overview, eye->position,
                   eye->position - back * (eye->position - eye->look_at).length());
  }
  const double degrees_per_pixel = 240.0 / std::max(view_.width, view_.height);
  const auto [cos, sin] = kernels::unit_vector(point_.rotation);
  turn(system, overview,
       {(shift[1] * sin - shift[0] * cos) * degrees_per_pixel,
        (shift[1] * cos + shift[0] * sin) * degrees_per_pixel},
       about);
}

void Navigator::turn(const System& system, const Overview& overview, std::array<double, 2> degrees,
                     const std::optional<LongPoint>& grabbed) {
  const std::optional<Eye> eye = eye_in(system, overview);
  const std::array before = eye ? eye->angles : angles(system.style);
  const std::array after{std::remainder(before[0] + degrees[0], 360),
                         std::clamp(before[1] + degrees[1], -90.0, 90.0)};
  if (eye) {
    const double reach = (eye->position - eye->look_at).length();
    return set_eye(overview, eye->look_at + direction_of(after) * reach, eye->look_at);
  }
  stance_.angles = after;
  cut_before_sought(system);
  const std::optional<LongPoint> about = sought_ ? sought_->middle : grabbed;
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
  if (const std::optional<Eye> eye =
          eye_in(system, overview)) {  // It slides, and zooms about its axis.
    if (shift == std::array{0.0, 0.0}) return;
    const Vector3 ray =
        ray_through(system, *eye, {view_.width / 2.0 - shift[0], view_.height / 2.0 - shift[1]});
    const Vector3 way = (ray + direction_of(eye->angles)) * (eye->position - eye->look_at).length();
    return set_eye(overview, eye->position + way, eye->look_at + way);
  }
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
