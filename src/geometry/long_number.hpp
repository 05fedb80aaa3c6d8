// Floating-point numbers of any precision, by MPFR. They have the operators that the turtle's
// templates need, so those give a command its meaning here too.
#pragma once

#include <mpfr.h>

#include <compare>
#include <string>

#include "kernels/base/geometry.hpp"

namespace lsys {

/// While it lasts, the numbers that this thread makes have that many bits.
class LongPrecision {
 public:
  explicit LongPrecision(long bits) { mpfr_set_default_prec(bits); }
  LongPrecision(const LongPrecision&) = delete;
  LongPrecision& operator=(const LongPrecision&) = delete;
  ~LongPrecision() {
    mpfr_set_default_prec(before_);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
  }

 private:
  mpfr_prec_t before_ = mpfr_get_default_prec();
};

class LongNumber {
 public:
  LongNumber(double value = 0) { mpfr_init_set_d(value_, value, MPFR_RNDN); }
  LongNumber(const LongNumber& other) { mpfr_init_set(value_, other.value_, MPFR_RNDN); }
  LongNumber& operator=(LongNumber other) {
    mpfr_swap(value_, other.value_);
    return *this;
  }
  ~LongNumber() { mpfr_clear(value_); }

  friend LongNumber operator+(const LongNumber& a, const LongNumber& b) {
    return of(mpfr_add, a, b);
  }
  friend LongNumber operator-(const LongNumber& a, const LongNumber& b) {
    return of(mpfr_sub, a, b);
  }
  friend LongNumber operator*(const LongNumber& a, const LongNumber& b) {
    return of(mpfr_mul, a, b);
  }
  friend LongNumber operator/(const LongNumber& a, const LongNumber& b) {
    return of(mpfr_div, a, b);
  }
  friend LongNumber sqrt(const LongNumber& a) { return of(mpfr_sqrt, a); }
  friend bool operator==(const LongNumber& a, const LongNumber& b) {
    return mpfr_equal_p(a.value_, b.value_) != 0;
  }
  friend std::strong_ordering operator<=>(const LongNumber& a, const LongNumber& b) {
    return mpfr_cmp(a.value_, b.value_) <=> 0;
  }

  static LongNumber degrees_per_radian();
  /// Whole quarter turns are exact, so a curve on the square grid stays on it.
  friend kernels::Triple<LongNumber> cos_and_sin(const LongNumber& degrees);

  /// Of its size. It must not be 0.
  double log10() const;
  /// As a JSON number, rounded to that many decimals, without an exponent or zeros at its end.
  std::string text(int decimals) const;

 private:
  template <class Function, class... Numbers>
  static LongNumber of(Function* function, const Numbers&... operands) {
    LongNumber result;
    function(result.value_, operands.value_..., MPFR_RNDN);
    return result;
  }

  mpfr_t value_;
};

}  // namespace lsys
