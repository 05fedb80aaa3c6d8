// The one projection. A camera's frame has x to the right, y up, and z toward the eye.
#pragma once

#include "kernels/base/geometry.hpp"

namespace lsys::kernels {

/// Projects toward an eye that lies above the plane z = 0, where things keep their size. It scales
/// z along with x and y, which keeps lines straight and planes flat, and makes all rays run along
/// z.
template <class Real>
struct Perspective {
  /// How far the near plane is from the eye, as a share of how far z = 0 is.
  static constexpr float kNear = 1e-3F;

  Real per_distance = 0;  ///< 1 over the z of the eye, or 0 for parallel rays.
  // How far the eye's foot is from the origin, toward -x and -y, times `per_distance`.
  Real shear_x = 0;
  Real shear_y = 0;

  /// How far apart rays are at that z, or at the near plane if that is farther.
  LSYS_HOST_DEVICE Real spread(const Real& z) const {
    const Real share = 1 - z * per_distance;
    return share > Real(kNear) ? share : Real(kNear);
  }
  /// How much it magnifies what lies at that z.
  LSYS_HOST_DEVICE Real gain(const Real& z) const {
    return per_distance == 0 ? Real(1) : 1 / spread(z);
  }
  /// The z of the near plane. Nothing nearer is seen.
  LSYS_HOST_DEVICE Real nearest() const {
    return per_distance == 0 ? Real(HUGE_VAL) : (1 - Real(kNear)) / per_distance;
  }

  LSYS_HOST_DEVICE Triple<Real> project(const Triple<Real>& point) const {
    return Triple<Real>{point.x + shear_x * point.z, point.y + shear_y * point.z, point.z} *
           gain(point.z);
  }
  LSYS_HOST_DEVICE Triple<Real> unproject(const Triple<Real>& shown) const {
    const Triple<Real> point = shown * (1 / (1 + shown.z * per_distance));
    return {point.x - shear_x * point.z, point.y - shear_y * point.z, point.z};
  }

  /// The same projection, in a frame whose origin is `point`, and whose lengths are multiplied by
  /// the gain there. Its output counts from that point's projection, and its z lacks one gain.
  LSYS_HOST_DEVICE Perspective around(const Triple<Real>& point) const {
    const Triple<Real> shown = project(point);
    return {per_distance, shear_x + shown.x * per_distance, shear_y + shown.y * per_distance};
  }

  /// How much wider a thin tube at the origin shows, for being seen askew. `x` and `y` are the way
  /// between its projected ends.
  LSYS_HOST_DEVICE Real stretch(Real x, Real y, Real radius) const {
    if (per_distance == 0) return 1;
    const Real across = shear_x * y - shear_y * x;
    const Real ball = 4 * radius * radius + Real(1e-20);
    return std::sqrt(1 + (across * across + ball * (shear_x * shear_x + shear_y * shear_y) / 2) /
                             (x * x + y * y + ball));
  }

  template <class Other>
  LSYS_HOST_DEVICE Perspective<Other> as() const {
    return {static_cast<Other>(per_distance), static_cast<Other>(shear_x),
            static_cast<Other>(shear_y)};
  }
};

/// Cuts off the part of a line whose z is above `nearest`. Returns whether any is left.
template <class Real>
LSYS_HOST_DEVICE inline bool clip_to(Real nearest, Triple<Real>& from, Triple<Real>& to) {
  if (!(from.z > nearest || to.z > nearest)) return true;
  if (from.z > nearest && to.z > nearest) return false;
  (from.z > nearest ? from : to) = from + (to - from) * ((nearest - from.z) / (to.z - from.z));
  return true;
}

/// By default it shows a flat figure as it is.
template <class Real>
struct Camera {
  Axes<Real> axes{};            ///< From the world to its frame. They leave the pivot in its place.
  Triple<Real> pivot{0, 0, 0};  ///< The origin of the perspective.
  Perspective<Real> perspective{};

  /// Where a point of its frame shows.
  LSYS_HOST_DEVICE Triple<Real> project(const Triple<Real>& point) const {
    return pivot + perspective.project(point - pivot);
  }
  LSYS_HOST_DEVICE Real gain(const Real& z) const { return perspective.gain(z - pivot.z); }
  LSYS_HOST_DEVICE Real nearest() const { return pivot.z + perspective.nearest(); }
  /// Where a point of the world shows.
  LSYS_HOST_DEVICE Triple<Real> operator()(const Triple<Real>& world) const {
    return project(axes.point(world));
  }
};

}  // namespace lsys::kernels
