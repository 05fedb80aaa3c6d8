#include "picture/lenses.hpp"

#include <algorithm>
#include <cmath>

namespace lsys {
namespace {

using kernels::Axes;
using kernels::kSamplesAcross;
using kernels::Vector3;

constexpr double kProbeSide = 48;
// How far a shadow map reaches from its focus, in diagonals of the picture.
constexpr double kShadowReach = 0.8;

Axes<double> scaling(double factor) { return {{factor, 0, 0}, {0, factor, 0}, {0, 0, factor}}; }

/// From the camera's frame to one that looks from the sun.
Axes<double> sun_axes() {
  const Vector3 z = kernels::kToSun.as<double>();
  const Vector3 x = Vector3{z.z, 0, -z.x} * (1 / std::hypot(z.x, z.z));
  const Vector3 y = z.cross(x);
  return {{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}};
}

/// From the camera's frame to one whose z axis is the ray through `center`, or back with -center.
Axes<double> toward(const Vector3& center, double per_distance) {
  return {{1, 0, 0}, {0, 1, 0}, {center.x * per_distance, center.y * per_distance, 1}, center * -1};
}

}  // namespace

Lenses::Lenses(const Frame& frame, const Outline& outline, const Axes<double>& camera,
               const kernels::Perspective& perspective) {
  const double scale = frame.scale * kSamplesAcross;
  const Axes<double> to_samples{{scale, 0, 0}, {0, -scale, 0}, {0, 0, scale}};
  camera_ = to_samples.then(Axes<double>{.position = outline.pivot * -1}.then(camera));
  center_ =
      to_samples.point({frame.center_x - outline.pivot.x, frame.center_y - outline.pivot.y, 0});
  radius_ = outline.radius * scale;
  diagonal_ = std::hypot(frame.width, frame.height) * kSamplesAcross;
  const auto pen = static_cast<float>(frame.line_width * kSamplesAcross / 2);
  radii_ = {frame.width_unit * scale / 2, pen, std::min(0.4F * kSamplesAcross, pen)};
  const double per_distance = perspective.per_distance / scale;
  picture_ = buffer_for({toward(center_, per_distance).then(camera_), per_distance,
                         frame.width * kSamplesAcross / 2.0, frame.height * kSamplesAcross / 2.0},
                        0, 1);
  picture_.samples_per_pixel = kSamplesAcross;
  picture_.normal_mask = outline.is_3d ? ~kernels::Look{0} : 0;
  nearness_of_front_ = 2 * static_cast<float>(picture_.nearness(0));
}

kernels::DepthBuffer Lenses::buffer_for(const kernels::Lens& lens, double middle,
                                        double shrink) const {
  const auto share = static_cast<float>(shrink);
  const double radius = radius_ * shrink;
  const double margin = (radii_.pen * shrink + 4) * lens.gain(radius) * lens.gain(radius);
  const double far = middle - radius * lens.gain(-radius) - margin;
  const double near = middle + radius * lens.gain(radius) + margin;
  return {lens, {radii_.half_step * shrink, radii_.pen * share, radii_.least * share},
          1,    static_cast<std::int32_t>(std::ceil(2 * lens.half_width)),
          0,    static_cast<std::int32_t>(std::ceil(2 * lens.half_height)),
          {},   far,
          near, static_cast<float>(std::min(256.0, 0.99 * kernels::kNearest / (near - far))),
          0};
}

kernels::DepthBuffer Lenses::probe() const {
  const kernels::Lens& lens = picture_.lens;
  const double shrink = kProbeSide / 2 / std::max(lens.half_width, lens.half_height);
  kernels::DepthBuffer buffer =
      buffer_for({scaling(shrink).then(lens.axes), lens.per_distance / shrink,
                  lens.half_width * shrink, lens.half_height * shrink},
                 0, shrink);
  buffer.radii.least = 0.5F;
  return buffer;
}

Vector3 Lenses::unprojected(kernels::Vector2 sample, std::int64_t nearness) const {
  const kernels::DepthBuffer coarse = probe();
  const Vector3 projected =
      Vector3{sample.x - coarse.lens.half_width, sample.y - coarse.lens.half_height,
              coarse.far + static_cast<double>(nearness) / coarse.nearness_per_sample} *
      (picture_.lens.half_width / coarse.lens.half_width);
  return projected * (1 / (1 + projected.z * picture_.lens.per_distance));
}

Vector3 Lenses::probed_point(kernels::Vector2 sample, std::int64_t nearness) const {
  const Vector3 turned =
      toward(center_ * -1, picture_.lens.per_distance).point(unprojected(sample, nearness)) -
      camera_.position;
  const double scale = std::hypot(camera_.heading.x, camera_.heading.y, camera_.heading.z);
  const auto along = [&](const Vector3& axis) { return turned.dot(axis * (1 / scale)) / scale; };
  return {along(camera_.heading), along(camera_.left), along(camera_.up)};
}

kernels::ShadowMap Lenses::shadow_map(std::int32_t side, std::optional<std::int64_t> focus) const {
  const double per_distance = picture_.lens.per_distance;
  const Axes<double> from_view = toward(center_ * -1, per_distance);
  Vector3 middle{0, 0, 0};
  double reach = radius_ + radii_.pen + kSamplesAcross;
  if (focus) {
    const kernels::Lens coarse = probe().lens;
    const Vector3 seen = unprojected({coarse.half_width, coarse.half_height}, *focus);
    middle = from_view.point(seen);
    reach = kShadowReach * diagonal_ / picture_.lens.gain(seen.z);
  }
  const double shrink = side / (2 * reach);
  Axes<double> to_map = scaling(shrink).then(sun_axes());
  // By whole samples, so that shadows hold still under a pan.
  const Vector3 shift = to_map.direction(middle);
  to_map.position = {-std::round(shift.x), -std::round(shift.y), -shift.z};
  return {buffer_for({to_map.then(camera_), 0, side / 2.0, side / 2.0}, -shift.z, shrink),
          to_map.then(from_view), focus ? static_cast<float>(side) / 2 : HUGE_VALF};
}

}  // namespace lsys
