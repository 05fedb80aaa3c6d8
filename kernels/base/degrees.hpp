#pragma once

#include <cmath>

#include "kernels/base/geometry.hpp"

namespace lsys::kernels {

inline constexpr double kRadiansPerDegree = 0.017453292519943295;

/// The cosine and sine of `part / whole` of a turn. Exact at quarter turns, and mirror-symmetric.
LSYS_OUT_OF_LINE LSYS_HOST_DEVICE inline Vector2 unit_vector(double part, double whole = 360) {
  const double quarters = 4 * (std::abs(part) < whole ? part : std::fmod(part, whole));
  const double nearest = std::rint(quarters / whole);
  const double rest = (quarters - nearest * whole) / whole;
  const double angle = rest * (90 * kRadiansPerDegree);
  const double cos = std::cos(angle);
  double sin = std::sin(angle);
  if (std::abs(rest) == 0.5) sin = std::copysign(cos, rest);
  if (std::abs(rest) == 1.0 / 3) sin = std::copysign(0.5, rest);
  const int quarter = std::isfinite(nearest) ? static_cast<int>(nearest) & 3 : 0;
  const Vector2 turned = quarter % 2 == 0 ? Vector2{cos, sin} : Vector2{-sin, cos};
  // Adding zero turns -0 into 0.
  return quarter < 2 ? Vector2{turned.x + 0.0, turned.y + 0.0}
                     : Vector2{0.0 - turned.x, 0.0 - turned.y};
}

}  // namespace lsys::kernels
