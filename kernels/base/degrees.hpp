#pragma once

#include <cmath>

#include "kernels/base/geometry.hpp"

namespace lsys::kernels {

inline constexpr double kRadiansPerDegree = 0.017453292519943295;

/// An angle as whole quarter turns and a rest, of at most half a quarter either way.
struct Quarters {
  double nearest;
  double rest;

  /// `part` is less than `whole` either way.
  LSYS_HOST_DEVICE static Quarters of(double part, double whole) {
    const double nearest = std::rint(4 * part / whole);
    return {nearest, (4 * part - nearest * whole) / whole};
  }
  LSYS_HOST_DEVICE double radians() const { return rest * (90 * kRadiansPerDegree); }
};

/// The cosine and sine of `part / whole` of a turn. Exact at quarter turns, and mirror-symmetric.
LSYS_OUT_OF_LINE LSYS_HOST_DEVICE inline Vector2 unit_vector(double part, double whole = 360) {
  const Quarters quarters =
      Quarters::of(std::abs(part) < whole ? part : std::fmod(part, whole), whole);
  const auto [nearest, rest] = quarters;
  const double angle = quarters.radians();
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

/// As `unit_vector`, to within a rounding or two, but with no branch or call, so that lanes can
/// share it. The angle must be under 2^50.
LSYS_HOST_DEVICE inline Vector2 small_unit_vector(double degrees) {
  constexpr double kRounder = 0x1.8p52;
  const double quarters = (degrees * (1.0 / 90) + kRounder) - kRounder;
  const double rest = degrees - quarters * 90;
  const double x = rest * kRadiansPerDegree;
  const double square = x * x;
  // Taylor's series, from their last terms.
  double cos = 1 / 20922789888000.0;
  double sin = cos / 17;
  const auto add_term = [&](double even_factorial, double odd_factorial) {
    cos = 1 / even_factorial - cos * square;
    sin = 1 / odd_factorial - sin * square;
  };
  add_term(87178291200, 1307674368000);
  add_term(479001600, 6227020800);
  add_term(3628800, 39916800);
  add_term(40320, 362880);
  add_term(720, 5040);
  add_term(24, 120);
  add_term(2, 6);
  add_term(1, 1);
  sin = std::abs(rest) == 45   ? std::copysign(cos, rest)
        : std::abs(rest) == 30 ? std::copysign(0.5, rest)
                               : sin * x;
  // From -2 to 2 quarters, as a cosine and a sine.
  const double turns = quarters - 4 * ((quarters * 0.25 + kRounder) - kRounder);
  const double along = 1 - std::abs(turns);
  const double across = turns * (2 - std::abs(turns));
  return {cos * along - sin * across + 0.0, sin * along + cos * across + 0.0};
}

inline constexpr double kSmallAngle = 1e15;

LSYS_HOST_DEVICE inline Vector2 quick_unit_vector(double degrees) {
  return std::abs(degrees) < kSmallAngle ? small_unit_vector(degrees) : unit_vector(degrees);
}

}  // namespace lsys::kernels
