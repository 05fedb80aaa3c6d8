// The turns that go by the world's directions. The turtle obeys them in double, and the walk of a
// scene graph also in float. `scale` is the length of each axis.
#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/base/degrees.hpp"

namespace lsys::kernels {

LSYS_HOST_DEVICE inline Triple<double> cos_and_sin(double degrees) {
  const Vector2 turn = unit_vector(degrees);
  return {turn.x, turn.y, 0};
}

/// It sums a series for a quarter of the angle, which is quick, and rounds alike on every back end.
LSYS_HOST_DEVICE inline Triple<float> cos_and_sin(float degrees) {
  if (!(std::abs(degrees) <= 180))
    degrees = std::clamp(degrees - 360 * std::floor(degrees / 360 + 0.5F), -180.0F, 180.0F);
  const float angle = degrees * static_cast<float>(kRadiansPerDegree / 4);
  const float square = angle * angle;
  float sin = angle * (1 - square * (1.0F / 6 - square * (1.0F / 120 - square * (1.0F / 5040))));
  float cos =
      1 - square * (0.5F - square * (1.0F / 24 - square * (1.0F / 720 - square * (1.0F / 40320))));
  for (int doubling = 0; doubling < 2; ++doubling) {
    const float doubled = 2 * sin * cos;
    cos = 1 - 2 * sin * sin;
    sin = doubled;
  }
  return {cos, sin, 0};
}

/// Rolls until the left is horizontal, or that share of the way.
template <class Real>
LSYS_HOST_DEVICE inline void level(Axes<Real>& axes, Real scale, const Triple<Real>& upward,
                                   float share) {
  const auto upright = static_cast<Real>(sizeof(Real) == sizeof(float) ? 1e-5 : 1e-12);
  const Triple<Real> sideways = upward.cross(axes.heading);
  const Real length = sideways.length();
  // Straight up or down, the left is horizontal already.
  if (!(length > upright * scale)) return;
  Triple<Real> left = sideways * (1 / length);
  Real hand = 1;
  if (share < 1) {
    if (share < 0.5F && axes.heading.cross(axes.left).dot(axes.up) < 0) hand = -1;
    const Triple<Real> between = left * (scale * share) + axes.left * static_cast<Real>(1 - share);
    if (between.length() > upright * scale) left = between * (1 / between.length());
  }
  axes.up = axes.heading.cross(left) * hand;
  axes.left = left * scale;
}

/// Bends the heading toward the unit vector `toward`. A heading at right angles to that turns by
/// `degrees`, and others by less.
template <class Real>
LSYS_HOST_DEVICE inline void bend(Axes<Real>& axes, Real scale, const Triple<Real>& toward,
                                  Real degrees) {
  const Triple<Real> torque = axes.heading.cross(toward);
  const Real strength = torque.length();
  if (strength == 0) return;
  const Triple<Real> axis = torque * (1 / strength);
  const Triple<Real> turn = cos_and_sin(degrees * strength / scale);
  const auto turned = [&](const Triple<Real>& vector) {
    return vector * turn.x + axis.cross(vector) * turn.y + axis * (axis.dot(vector) * (1 - turn.x));
  };
  axes = {turned(axes.heading), turned(axes.left), turned(axes.up), axes.position};
}

}  // namespace lsys::kernels
