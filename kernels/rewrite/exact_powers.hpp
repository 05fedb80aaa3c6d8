// Powers and logarithms, worked out to about 90 bits and rounded once, so that a result which is a
// double comes out exactly. The host's library does that already, and CUDA's does not.
#pragma once

#include <cmath>

#include "kernels/base/double_word.hpp"

namespace lsys::kernels {

namespace exact {

using Wide = DoubleWord<double>;

/// e^x is 2^exponent times this, which lies within a factor of 1.5 of 1.
LSYS_OUT_OF_LINE LSYS_HOST_DEVICE inline Wide exp_fraction(Wide x, double exponent) {
  constexpr int kHalvings = 6;
  constexpr double kShrink = 1.0 / (1 << kHalvings);
  const Wide ln_2{0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};
  const Wide small = (x - ln_2 * exponent) * kShrink;
  // The series up to the tenth power, times 10!, so that each coefficient is a whole number.
  Wide sum = 1;
  double coefficient = 1;
  for (int power = 10; power > 1; --power) sum = sum * small + (coefficient *= power);
  const double inverse = 1 / coefficient;
  Wide less_one = sum * small * Wide{inverse, std::fma(-inverse, coefficient, 1) * inverse};
  for (int i = 0; i < kHalvings; ++i) less_one = less_one * (less_one + 2);
  return less_one + 1;
}

LSYS_HOST_DEVICE inline double exp(Wide x) {
  if (!(std::abs(x.high) < 800)) return x.high < 0 ? 0 : x.high * HUGE_VAL;
  const double exponent = std::rint(x.high * 1.4426950408889634);
  return std::ldexp(exp_fraction(x, exponent).high, static_cast<int>(exponent));
}

/// For a finite `a` above 0. One step of Newton's method doubles the digits of the library's
/// result.
LSYS_OUT_OF_LINE LSYS_HOST_DEVICE inline Wide wide_log(double a) {
  const double guess = std::log(a);
  const double exponent = std::rint(-guess * 1.4426950408889634);
  const Wide error = exp_fraction(-guess, exponent) * std::ldexp(a, static_cast<int>(exponent)) - 1;
  return (error - error.high * error.high / 2) + guess;
}

LSYS_HOST_DEVICE inline bool is_ordinary(double a) { return a > 0 && std::isfinite(a); }

LSYS_HOST_DEVICE inline double log(double a) {
  return is_ordinary(a) ? wide_log(a).high : std::log(a);
}

LSYS_HOST_DEVICE inline double log10(double a) {
  return is_ordinary(a) ? (wide_log(a) * Wide{0x1.bcb7b1526e50ep-2, 0x1.95355baaafad3p-57}).high
                        : std::log10(a);
}

LSYS_HOST_DEVICE inline double pow(double a, double b) {
  if (b == 2) return a * a;
  if (!is_ordinary(std::abs(a)) || !(std::abs(b) < 1e300) || (a < 0 && b != std::rint(b)))
    return std::pow(a, b);
  const double magnitude = exp(wide_log(std::abs(a)) * b);
  return a < 0 && b != 2 * std::rint(b / 2) ? -magnitude : magnitude;
}

}  // namespace exact

/// The functions that rules use. Stored words depend on the host's keeping to its library.
#ifdef __CUDA_ARCH__
namespace powers = exact;
#else
namespace powers = std;
#endif

}  // namespace lsys::kernels
