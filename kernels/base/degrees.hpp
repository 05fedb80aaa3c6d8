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
  // Taylor's series, each divided through by its first term.
  double cos = 1;
  double sin = 1;
  const auto add_term = [&](double per_even, double per_odd) {
    cos = 1 - cos * (square * per_even);
    sin = 1 - sin * (square * per_odd);
  };
  add_term(1.0 / (15 * 16), 1.0 / (16 * 17));
  add_term(1.0 / (13 * 14), 1.0 / (14 * 15));
  add_term(1.0 / (11 * 12), 1.0 / (12 * 13));
  add_term(1.0 / (9 * 10), 1.0 / (10 * 11));
  add_term(1.0 / (7 * 8), 1.0 / (8 * 9));
  add_term(1.0 / (5 * 6), 1.0 / (6 * 7));
  add_term(1.0 / (3 * 4), 1.0 / (4 * 5));
  add_term(1.0 / (1 * 2), 1.0 / (2 * 3));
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
