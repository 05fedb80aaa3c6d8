// Placing a camera, in doubles or in long numbers.
#pragma once

#include "kernels/base/camera.hpp"
#include "kernels/turtle/steering.hpp"
#include "scene/exact/figure_piece.hpp"
#include "scene/overview.hpp"

namespace lsys {

inline constexpr std::array<double, 2> kDefaultCamera{25, 15};

/// The camera that looks at `pivot` from that azimuth and elevation.
template <class Real>
kernels::Camera<Real> camera_at(std::array<double, 2> degrees, const kernels::Vector3& pivot,
                                double per_distance) {
  using kernels::cos_and_sin;
  const kernels::Triple<Real> azimuth = cos_and_sin(Real{degrees[0]});
  const kernels::Triple<Real> elevation = cos_and_sin(Real{degrees[1]});
  const kernels::Axes<Real> around{
      {azimuth.x, 0, azimuth.y}, {0, 1, 0}, {azimuth.y * -1, 0, azimuth.x}};
  const kernels::Axes<Real> above{
      {1, 0, 0}, {0, elevation.x, elevation.y}, {0, elevation.y * -1, elevation.x}};
  kernels::Camera<Real> camera{above.then(around), pivot.as<Real>(), {per_distance}};
  camera.axes.position = camera.pivot - camera.axes.direction(camera.pivot);
  return camera;
}

/// The camera of a figure. The angles matter only for a 3D one without an eye.
template <class Real = LongNumber>
kernels::Camera<Real> camera_of(const Overview& overview, std::array<double, 2> degrees) {
  if (overview.eye) degrees = overview.eye->angles;
  return camera_at<Real>(overview.is_3d ? degrees : std::array{0.0, 0.0}, overview.pivot,
                         overview.per_distance);
}

/// The unit vector toward that azimuth and elevation, and the inverse.
kernels::Vector3 direction_of(std::array<double, 2> degrees);
std::array<double, 2> angles_of(const kernels::Vector3& direction);

inline bool has_eye(const Style& style) { return style.eye || style.look_at; }
/// The tangent of half an eye's vertical field of view.
double half_field_of(const Style& style);
/// The box of a figure that is seen by an eye.
kernels::Box box_of_sphere(const Overview& overview);
/// Gives a figure the style's eye. Without a place of its own, that looks from `degrees`.
void place_eye(Overview& overview, const Style& style, std::array<double, 2> degrees);

/// Where a point shows in the plane of the picture, in world units. For a flat figure that is the
/// point itself.
struct SeenPlace {
  LongNumber x;
  LongNumber y;

  static SeenPlace of(const LongPoint& projected) { return {projected.x, projected.y}; }
  bool operator==(const SeenPlace&) const = default;
};

/// The sight along the ray that shows at `place`. `radius` is in world units at that place, and
/// `step` is the system's.
Sight sight_at(const Overview& overview, std::array<double, 2> degrees, const SeenPlace& place,
               Wide radius, double step);

/// Its length, even where the square of that would leave the range of a double.
inline double safe_length(const kernels::Vector3& vector) {
  return std::hypot(vector.x, vector.y, vector.z);
}

/// The inverse of a similarity, of any scale that a double holds.
kernels::Axes<double> inverse_of(const kernels::Axes<double>& axes);

}  // namespace lsys
