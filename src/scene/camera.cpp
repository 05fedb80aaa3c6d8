#include "scene/camera.hpp"

namespace lsys {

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
  return {.to_ray = to_ray,
          .radius = std::min(radius / step, Sight::kEverything),
          .perspective = {static_cast<Wide>(perspective.per_distance / to_eye.length()) * step},
          .has_depth = overview.is_3d};
}

}  // namespace lsys
