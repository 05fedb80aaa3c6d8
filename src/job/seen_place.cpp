#include "job/seen_place.hpp"

namespace lsys {

LongCamera::LongCamera(const Outline& outline, std::array<double, 2> angles)
    : pivot_(outline.pivot.as<LongNumber>()),
      per_distance_(outline.perspective.per_distance),
      is_3d_(outline.is_3d) {
  if (outline.is_3d) axes_ = camera_axes(angles, pivot_);
}

SeenPlace LongCamera::operator()(const LongPoint& world) const {
  const LongPoint from_pivot = axes_.point(world) - pivot_;
  const LongPoint seen = pivot_ + from_pivot * (1 / (1 - from_pivot.z * per_distance_));
  return {seen.x, seen.y};
}

Sight LongCamera::sight(const SeenPlace& place, Wide radius, double step) const {
  const LongPoint origin{place.x, place.y, pivot_.z};
  const LongPoint to_eye = (pivot_ - origin) * per_distance_ + LongPoint{0, 0, 1};
  const LongPoint z = to_eye * (1 / to_eye.length());
  const LongPoint level{z.z, 0, 0 - z.x};
  const LongPoint x = level * (1 / level.length());
  LongAxes to_ray = inverse_of_rigid({x, z.cross(x), z, origin}).then(axes_);
  const LongPoint& shift = to_ray.position;
  to_ray.position = {shift.x / step, shift.y / step, shift.z / step};
  return {.to_ray = to_ray,
          .radius = std::min(radius / step, Sight::kEverything),
          .per_distance = static_cast<Wide>(per_distance_ / to_eye.length()) * step,
          .has_depth = is_3d_};
}

}  // namespace lsys
