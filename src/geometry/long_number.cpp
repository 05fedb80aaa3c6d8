#include "geometry/long_number.hpp"

#include <cmath>

namespace lsys {

LongNumber LongNumber::degrees_per_radian() { return 180 / of(mpfr_const_pi); }

kernels::Triple<LongNumber> cos_and_sin(const LongNumber& degrees) {
  LongNumber rest;
  long quarters = 0;
  mpfr_remquo(rest.value_, &quarters, degrees.value_, LongNumber(90).value_, MPFR_RNDN);
  kernels::Triple<LongNumber> turn;
  mpfr_sin_cos(turn.y.value_, turn.x.value_, (rest / LongNumber::degrees_per_radian()).value_,
               MPFR_RNDN);
  for (long quarter = 0; quarter < (quarters & 3); ++quarter) turn = {0 - turn.y, turn.x, 0};
  return turn;
}

double LongNumber::log10() const {
  long exponent = 0;
  const double fraction = mpfr_get_d_2exp(&exponent, value_, MPFR_RNDN);
  return std::log10(std::abs(fraction)) + static_cast<double>(exponent) * std::log10(2.0);
}

std::string LongNumber::text(int decimals) const {
  std::string digits(mpfr_snprintf(nullptr, 0, "%.*Rf", decimals, value_), ' ');
  mpfr_snprintf(digits.data(), digits.size() + 1, "%.*Rf", decimals, value_);
  // The separator is the locale's, which the program that calls the library may have set.
  const std::size_t point = digits.find_first_not_of("-0123456789");
  if (point != std::string::npos) {
    digits.replace(point, digits.find_first_of("0123456789", point) - point, ".");
    digits.erase(digits.find_last_not_of('0') + 1);
    if (digits.ends_with('.')) digits.pop_back();
  }
  return digits == "-0" ? "0" : digits;
}

}  // namespace lsys
