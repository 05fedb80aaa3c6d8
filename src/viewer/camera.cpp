#include "viewer/camera.hpp"

#include <algorithm>
#include <cmath>

namespace lsys {
namespace {

constexpr double kLeastZoom = 0.02;
constexpr double kLongestViewedStep = 1e5;  // Pixels.
constexpr double kGreatestZoom = 1e12;      // Beyond it, a double no longer steps by a pixel.

double extent_of(const kernels::Box& box) { return std::max(box.width(), box.height()); }

double fitted_scale(const System& system, const Outline& outline, const View& view) {
  return frame_figure(system, outline, {view.width, view.height}).scale;
}

}  // namespace

View Camera::view(const System& system, const Outline& outline) const {
  if (!anchor_) return view_;
  const kernels::Box& bounds = outline.box;
  View view = view_;
  if (view.center && !anchor_->empty() && !bounds.empty() && !(*anchor_ == bounds)) {
    const double growth = extent_of(bounds) / extent_of(*anchor_);
    view.center = {bounds.center_x() + ((*view.center)[0] - anchor_->center_x()) * growth,
                   bounds.center_y() + ((*view.center)[1] - anchor_->center_y()) * growth};
  }
  const double closest = kLongestViewedStep / (fitted_scale(system, outline, view) * outline.step);
  view.zoom = std::max(std::min({view.zoom, closest, kGreatestZoom}), kLeastZoom);
  return view;
}

Frame Camera::frame(const System& system, const Outline& outline) const {
  return frame_figure(system, outline, view(system, outline));
}

void Camera::settle(const System& system, const Outline& outline) {
  if (anchor_) return;
  if (view_.scale) view_.zoom = *view_.scale / fitted_scale(system, outline, view_);
  view_.scale.reset();
  anchor_ = outline.box;
}

bool Camera::resize(std::uint32_t width, std::uint32_t height) {
  const bool changed = view_.width != width || view_.height != height;
  view_.width = width;
  view_.height = height;
  return changed;
}

void Camera::fit() {
  view_ = {view_.width, view_.height};
  angles_.reset();
}

void Camera::orbit(const System& system, const Outline& outline, std::array<double, 2> shift,
                   const std::optional<kernels::Vector3>& about) {
  const double degrees_per_pixel = 240.0 / std::max(view_.width, view_.height);
  const std::array before = angles_.value_or(system.style.camera.value_or(kDefaultCamera));
  const std::array after{std::remainder(before[0] - shift[0] * degrees_per_pixel, 360),
                         std::clamp(before[1] + shift[1] * degrees_per_pixel, -90.0, 90.0)};
  angles_ = after;
  if (!about) return;
  const auto seen = [&](std::array<double, 2> angles) {
    return outline.perspective(camera_axes(angles, outline.pivot).point(*about));
  };
  const kernels::Vector3 back = (seen(before) - seen(after)) * frame(system, outline).scale;
  move(system, outline, {back.x, -back.y}, 1, {0, 0});
}

void Camera::move(const System& system, const Outline& outline, std::array<double, 2> shift,
                  double magnification, std::array<double, 2> pivot) {
  settle(system, outline);
  const Frame before = frame(system, outline);
  view_ = view(system, outline);
  anchor_ = outline.box;
  view_.zoom *= magnification;
  view_.zoom = view(system, outline).zoom;
  const double drift = 1 / before.scale - 1 / frame(system, outline).scale;
  view_.center = {
      before.center_x - shift[0] / before.scale + (pivot[0] - before.width / 2.0) * drift,
      before.center_y + shift[1] / before.scale - (pivot[1] - before.height / 2.0) * drift};
}

}  // namespace lsys
