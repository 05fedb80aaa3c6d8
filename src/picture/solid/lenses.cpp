#include "picture/solid/lenses.hpp"

#include <algorithm>
#include <cmath>

#include "picture/solid/solid_source.hpp"

namespace lsys {
namespace {

using kernels::Axes;
using kernels::Vector3;

// How far a shadow map reaches from its focus, in diagonals of the picture.
constexpr double kShadowReach = 0.8;
// The finest depth resolution. With more, the depths within one Start would outgrow 32 bits.
constexpr double kMostNearnessPerSample = 64;

Axes<double> scaling(double factor) { return {{factor, 0, 0}, {0, factor, 0}, {0, 0, factor}}; }

/// From the camera's frame to one that looks from the sun.
Axes<double> sun_axes() {
  const Vector3 z = kernels::kToSun.as<double>();
  const Vector3 x = Vector3{z.z, 0, -z.x} * (1 / std::hypot(z.x, z.z));
  const Vector3 y = z.cross(x);
  return {{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}};
}

void set_depths(kernels::GBuffer& buffer, double far, double near) {
  constexpr auto kLevels = static_cast<double>(kernels::kSurfaceMask >> kernels::kLookBits);
  buffer.far = far;
  buffer.nearness_per_sample =
      static_cast<float>(std::clamp(0.99 * kLevels / (near - far), 1e-30, kMostNearnessPerSample));
}

/// A buffer that covers all rows, and whose depths are not set up yet.
kernels::GBuffer empty_buffer(const kernels::Lens& lens, const kernels::Radii& radii,
                              bool is_depth_map) {
  constexpr std::int32_t kAlignment = kernels::GBuffer::kAlignment;
  const auto samples = [](double half) {
    return std::max(static_cast<std::int32_t>(std::ceil(2 * half - 1e-6)), 2);
  };
  return {lens,
          radii,
          (samples(lens.half_width) + kAlignment - 1) / kAlignment * kAlignment,
          0,
          samples(lens.half_height),
          {},
          0,
          0,
          is_depth_map};
}

kernels::Lens scaled(const kernels::Lens& lens, double factor) {
  return {
      scaling(factor).then(lens.axes),
      {lens.perspective.per_distance / factor, lens.perspective.shear_x, lens.perspective.shear_y},
      lens.half_width * factor,
      lens.half_height * factor};
}

}  // namespace

kernels::GBuffer scaled(const kernels::GBuffer& buffer, double factor) {
  kernels::GBuffer result =
      empty_buffer(scaled(buffer.lens, factor), buffer.radii * factor, buffer.is_depth_map);
  result.far = buffer.far * factor;
  result.nearness_per_sample = buffer.nearness_per_sample;
  return result;
}

Lenses::Lenses(const Frame& frame, const Overview& overview, const Axes<double>& camera) {
  const double across = frame.samples_across;
  const double scale = frame.scale * across;
  const auto [cos, sin] = kernels::unit_vector(frame.rotation);
  const Axes<double> turn = scaling(scale).then({{cos, sin, 0}, {0 - sin, cos, 0}});
  camera_ = turn.then(Axes<double>{.position = overview.pivot * -1}.then(camera));
  center_ =
      turn.direction({frame.center_x - overview.pivot.x, frame.center_y - overview.pivot.y, 0});
  radius_ = overview.radius * scale;
  diagonal_ = std::hypot(frame.width, frame.height) * across;
  radii_ = radii_of(frame) * scale;
  radii_.most_widened = kernels::Detail::kFinest / 2;
  const double per_distance = overview.per_distance / scale;
  picture_ = buffer_for({Axes<double>{.position = center_ * -1}.then(camera_),
                         {per_distance, center_.x * per_distance, center_.y * per_distance},
                         frame.width * across / 2,
                         frame.height * across / 2},
                        0, 1);
  picture_.is_depth_map = false;
  if (!overview.is_3d) picture_.nearness_per_sample = 0;
}

kernels::GBuffer Lenses::buffer_for(const kernels::Lens& lens, double middle, double shrink) const {
  kernels::GBuffer buffer = empty_buffer(lens, radii_ * shrink, true);
  const double radius = radius_ * shrink;
  const double margin =
      (buffer.radii.pen + buffer.radii.least + 4) * lens.gain(radius) * lens.gain(radius);
  set_depths(buffer, middle - radius * lens.gain(-radius) - margin,
             middle + radius * lens.gain(radius) + margin);
  return buffer;
}

void Lenses::narrow_depths(double far, double near) {
  // The picture sees through gaps that the eye map has missed.
  const double margin = std::max(near - far, 0x1p33);
  kernels::GBuffer narrower = picture_;
  set_depths(narrower, far - margin, near + margin);
  if (narrower.nearness_per_sample > picture_.nearness_per_sample) picture_ = narrower;
}

kernels::GBuffer Lenses::eye_map(std::int32_t side) const {
  const kernels::Lens& lens = picture_.lens;
  const double shrink = side / 2.0 / std::max(lens.half_width, lens.half_height);
  return buffer_for(scaled(lens, shrink), 0, shrink);
}

Vector3 Lenses::to_world(const Vector3& seen) const {
  const Vector3 turned = seen + center_ - camera_.position;
  const double scale = std::hypot(camera_.heading.x, camera_.heading.y, camera_.heading.z);
  const auto along = [&](const Vector3& axis) { return turned.dot(axis * (1 / scale)) / scale; };
  return {along(camera_.heading), along(camera_.left), along(camera_.up)};
}

Lenses::SunView Lenses::sun_view(std::int32_t side, const Vector3& focus) const {
  const double gain = picture_.lens.gain(focus.z);
  const double reach =
      is_close_up() ? kShadowReach * diagonal_ / gain : radius_ * 1.01 + radii_.pen + radii_.least;
  const double shrink = side / (2 * reach);
  Axes<double> to_map = scaling(shrink).then(sun_axes());
  // The map moves in steps of a whole period of its sampling pattern, so that shadows hold still
  // under a pan.
  const Vector3 shift = to_map.direction(is_close_up() ? focus + center_ : Vector3{0, 0, 0});
  to_map.position = {-16 * std::round(shift.x / 16), -16 * std::round(shift.y / 16), -shift.z};
  Axes<double> from_focus = scaling(1 / gain);
  from_focus.position = focus + center_;
  return {buffer_for({to_map.then(camera_), {}, side / 2.0, side / 2.0}, -shift.z, shrink),
          {{},
           side,
           Axes<double>{.left = {0, -1, 0}}.then(to_map.then(from_focus)).as<float>(),
           is_close_up() ? 2 / static_cast<float>(side) : 0}};
}

}  // namespace lsys
