#pragma once

#include <cmath>
#include <type_traits>

#include "kernels/base/portable.hpp"

namespace lsys::kernels {

/// A number as the sum of two, which has nearly twice their digits. Errors are relative to the
/// larger operand. It needs every operation rounded as written.
template <class Real>
struct alignas(2 * sizeof(Real)) DoubleWord {
  Real high;
  Real low;

  DoubleWord() = default;
  LSYS_HOST_DEVICE constexpr DoubleWord(Real larger, Real smaller) : high(larger), low(smaller) {}
  LSYS_HOST_DEVICE constexpr DoubleWord(double value)
      : high(static_cast<Real>(value)),
        low(std::is_same_v<Real, double> ? 0 : static_cast<Real>(value - high)) {}

  LSYS_HOST_DEVICE explicit operator Real() const { return high; }

  LSYS_HOST_DEVICE DoubleWord operator-() const { return {-high, -low}; }

  LSYS_HOST_DEVICE friend DoubleWord operator+(DoubleWord a, DoubleWord b) {
    const Real sum = a.high + b.high;
    const Real of_b = sum - a.high;
    return normalised(sum, ((a.high - (sum - of_b)) + (b.high - of_b)) + (a.low + b.low));
  }

  LSYS_HOST_DEVICE friend DoubleWord operator-(DoubleWord a, DoubleWord b) { return a + -b; }

  LSYS_HOST_DEVICE friend DoubleWord operator*(DoubleWord a, DoubleWord b) {
    const Real product = a.high * b.high;
    return normalised(
        product,
        std::fma(a.high, b.low, std::fma(a.low, b.high, std::fma(a.high, b.high, -product))));
  }

  LSYS_HOST_DEVICE friend bool operator<(DoubleWord a, DoubleWord b) { return a.high < b.high; }

 private:
  LSYS_HOST_DEVICE static DoubleWord normalised(Real larger, Real smaller) {
    const Real sum = larger + smaller;
    return {sum, smaller - (sum - larger)};
  }
};

/// About 46 bits. Most cards run it several times faster than a double.
using TwoFloats = DoubleWord<float>;

}  // namespace lsys::kernels
