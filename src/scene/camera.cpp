#include "scene/camera.hpp"

namespace lsys {

using kernels::Vector3;

Vector3 direction_of(std::array<double, 2> degrees) {
  const kernels::Vector2 azimuth = kernels::unit_vector(degrees[0]);
  const kernels::Vector2 elevation = kernels::unit_vector(degrees[1]);
  return {azimuth.y * elevation.x, elevation.y, azimuth.x * elevation.x};
}

std::array<double, 2> angles_of(const Vector3& direction) {
  const auto [x, y, z] = direction + Vector3{0, 0, 0};  // Adding zero turns -0 into 0.
  return {std::atan2(x, z) / kernels::kRadiansPerDegree,
          std::atan2(y, std::hypot(x, z)) / kernels::kRadiansPerDegree};
}

double half_field_of(const Style& style) {
  constexpr double kUsualField = 50;
  const auto [cos, sin] =
      kernels::unit_vector((style.perspective > 0 ? style.perspective : kUsualField) / 2);
  return sin / cos;
}

kernels::Box box_of_sphere(const Overview& overview) {
  const Vector3& middle = overview.middle;
  return overview.box.empty()
             ? kernels::Box{}
             : kernels::Box{middle.x, middle.y, middle.x, middle.y}.padded(overview.radius);
}

void place_eye(Overview& overview, const Style& style, std::array<double, 2> degrees) {
  const auto point = [](const std::array<double, 3>& xyz) {
    return Vector3{xyz[0], xyz[1], xyz[2]};
  };
  const double radius = overview.radius > 0 ? overview.radius : overview.step;
  const double half_field = half_field_of(style);
  const Vector3 target = style.look_at ? point(*style.look_at) : overview.middle;
  const Vector3 eye =
      style.eye ? point(*style.eye)
                : target + direction_of(degrees) * std::hypot(radius, radius / half_field);
  const double reach = safe_length(eye - target);
  if (reach == 0 && style.eye && style.look_at)
    throw InputError("--eye and --look-at are the same point, which gives no direction to look in");
  const std::array angles = angles_of(eye - target);

  // The pivot's distance sets the near plane, the width of pens and the precision of depths. It
  // goes by the figure, so that --look-at gives just a direction, unless that point is very close.
  const double usual = std::hypot(safe_length(eye - overview.middle), radius / 4);
  const double distance = reach == 0 ? usual : std::clamp(100 * reach, usual / 1000, usual);
  overview.pivot = eye - direction_of(angles) * distance;
  overview.per_distance = 1 / distance;
  overview.box = overview.bare_box = box_of_sphere(overview);
  overview.eye = {eye, eye - direction_of(angles) * (reach > 0 ? reach : distance), angles,
                  half_field * distance};
}

Sight sight_at(const Overview& overview, std::array<double, 2> degrees, const SeenPlace& place,
               Wide radius, double step) {
  const auto [axes, pivot, perspective] = camera_of(overview, degrees);
  const LongPoint origin{place.x, place.y, pivot.z};
  const LongPoint to_eye = (pivot - origin) * perspective.per_distance + LongPoint{0, 0, 1};
  const LongPoint z = to_eye * (1 / to_eye.length());
  const LongPoint level{z.z, 0, 0 - z.x};
  const LongPoint x = level * (1 / level.length());
  LongAxes to_ray = inverse_of_rigid({x, z.cross(x), z, origin}).then(axes);
  const LongPoint& shift = to_ray.position;
  to_ray.position = {shift.x / step, shift.y / step, shift.z / step};
  const kernels::Perspective<Wide> along{
      static_cast<Wide>(perspective.per_distance / to_eye.length()) * step};
  return {
      .to_ray = to_ray,
      .radius = std::min(radius / step, Sight::kEverything),
      .perspective = along,
      .nearest = overview.eye ? std::optional(LongNumber::exactly(along.nearest())) : std::nullopt,
      .has_depth = overview.is_3d};
}

kernels::Axes<double> inverse_of(const kernels::Axes<double>& axes) {
  const double per_scale = 1 / safe_length(axes.heading);
  const auto back = [&](const kernels::Vector3& vector) {
    return kernels::Vector3{vector.dot(axes.heading * per_scale), vector.dot(axes.left * per_scale),
                            vector.dot(axes.up * per_scale)} *
           per_scale;
  };
  return {back({1, 0, 0}), back({0, 1, 0}), back({0, 0, 1}), back(axes.position * -1)};
}

}  // namespace lsys
