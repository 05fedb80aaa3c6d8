// Floating-point numbers of any precision, by MPFR. They have the operators that the turtle's
// templates need, so those give a command its meaning here too.
#pragma once

#include <mpfr.h>

#include <compare>
#include <memory>
#include <string>

#include "kernels/base/geometry.hpp"

namespace lsys {

/// While it lasts, this thread rounds results to that many bits. Without one, results have enough
/// bits to hold the exact sum of any doubles.
class LongPrecision {
 public:
  explicit LongPrecision(long bits);
  LongPrecision(const LongPrecision&) = delete;
  LongPrecision& operator=(const LongPrecision&) = delete;
  ~LongPrecision();

 private:
  long before_;
};

/// A value that fits a double is held as one, and costs little more. So a figure on the square
/// grid, whose sines are 0 and 1, hardly needs MPFR. Copies share their digits.
class LongNumber {
 public:
  LongNumber(double value = 0) : short_(value) {}
  static LongNumber exactly(long double value);
  /// Reads a number such as "-1.5e-30", and keeps every digit.
  static LongNumber of_decimal(const std::string& text);
  static LongNumber degrees_per_radian();

  friend LongNumber operator+(const LongNumber& a, const LongNumber& b) {
    if (b.is(0)) return a;
    return a.is(0) ? b : sum(a, b);
  }
  friend LongNumber operator*(const LongNumber& a, const LongNumber& b) {
    if (a.is(0) || b.is(1)) return a;
    return b.is(0) || a.is(1) ? b : product(a, b);
  }
  friend LongNumber operator-(const LongNumber& a, const LongNumber& b);
  friend LongNumber operator/(const LongNumber& a, const LongNumber& b);
  friend LongNumber sqrt(const LongNumber& a);
  friend LongNumber round(const LongNumber& a);
  /// `a` less the nearest multiple of `b`. It is exact.
  friend LongNumber remainder(const LongNumber& a, const LongNumber& b);
  /// Whole quarter turns are exact, so a curve on the square grid stays on it.
  friend kernels::Triple<LongNumber> cos_and_sin(const LongNumber& degrees);

  friend bool operator==(const LongNumber& a, const LongNumber& b) {
    return a.digits_ && b.digits_ ? compare(a, b) == 0 : !b.digits_ && a.is(b.short_);
  }
  friend std::strong_ordering operator<=>(const LongNumber& a, const LongNumber& b) {
    return compare(a, b) <=> 0;
  }

  /// The memory that its digits take.
  std::size_t bytes() const;
  explicit operator double() const;
  explicit operator long double() const;
  /// As a JSON number, rounded to that many decimals, without an exponent or zeros at its end.
  std::string text(int decimals) const;

 private:
  struct Digits;
  class Operand;

  bool is(double value) const { return !digits_ && short_ == value; }
  static LongNumber sum(const LongNumber& a, const LongNumber& b);
  static LongNumber product(const LongNumber& a, const LongNumber& b);
  static int compare(const LongNumber& a, const LongNumber& b);
  /// Calls an MPFR function.
  template <class Function, class... Numbers>
  static LongNumber of(const Function& function, const Numbers&... operands);

  double short_;
  std::shared_ptr<const Digits> digits_;  // Null if `short_` is the value.
};

using LongPoint = kernels::Triple<LongNumber>;
using LongAxes = kernels::Axes<LongNumber>;

/// The type for sizes and rough places. Its range holds the square of any double.
using Wide = long double;

}  // namespace lsys
