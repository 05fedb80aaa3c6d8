#include "scene/exact/long_number.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <utility>

namespace lsys {
namespace {

thread_local long working_bits = 2304;

/// MPFR keeps constants and scratch space for each thread, and frees them only when told.
void free_caches_with_thread() {
  struct Caches {
    ~Caches() { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }
  };
  thread_local const Caches caches;
}

}  // namespace

LongPrecision::LongPrecision(long bits) : before_(std::exchange(working_bits, bits)) {}

LongPrecision::~LongPrecision() { working_bits = before_; }

struct LongNumber::Digits {
  Digits() {
    free_caches_with_thread();
    mpfr_init2(value, working_bits);
  }
  Digits(const Digits&) = delete;
  Digits& operator=(const Digits&) = delete;
  ~Digits() { mpfr_clear(value); }

  mpfr_t value;
};

/// A number as MPFR reads it.
class LongNumber::Operand {
 public:
  explicit Operand(const LongNumber& number) : digits_(number.digits_.get()) {
    if (digits_ != nullptr) return;
    mpfr_custom_init_set(own_, MPFR_ZERO_KIND, 0, DBL_MANT_DIG, &limb_);
    mpfr_set_d(own_, number.short_, MPFR_RNDN);
  }
  Operand(const Operand&) = delete;
  Operand& operator=(const Operand&) = delete;

  mpfr_srcptr get() const { return digits_ != nullptr ? digits_->value : own_; }

 private:
  static_assert(GMP_NUMB_BITS >= DBL_MANT_DIG);

  const Digits* digits_;
  mp_limb_t limb_ = 0;
  mpfr_t own_;
};

template <class Function, class... Numbers>
LongNumber LongNumber::of(const Function& function, const Numbers&... operands) {
  auto digits = std::make_shared<Digits>();
  mpfr_ptr value = digits->value;
  function(value, Operand(operands).get()..., MPFR_RNDN);
  // Zeros at its end would only slow later products.
  const mpfr_prec_t bits = mpfr_min_prec(value);
  if (bits == 0 || (bits <= DBL_MANT_DIG && std::abs(mpfr_get_exp(value)) < DBL_MAX_EXP - 8))
    return mpfr_get_d(value, MPFR_RNDN);
  if (bits < working_bits / 2) mpfr_prec_round(value, bits, MPFR_RNDN);
  LongNumber result;
  result.digits_ = std::move(digits);
  return result;
}

LongNumber LongNumber::exactly(long double value) {
  return of([&](mpfr_ptr result, mpfr_rnd_t mode) { mpfr_set_ld(result, value, mode); });
}

LongNumber LongNumber::of_decimal(const std::string& text) {
  const LongPrecision precision(std::max<long>(working_bits, 4 * std::ssize(text)));
  return of(
      [&](mpfr_ptr result, mpfr_rnd_t mode) { mpfr_set_str(result, text.c_str(), 10, mode); });
}

LongNumber LongNumber::degrees_per_radian() { return 180 / of(mpfr_const_pi); }

LongNumber LongNumber::sum(const LongNumber& a, const LongNumber& b) {
  const double rounded = a.short_ + b.short_;
  const bool is_exact =
      !a.digits_ && !b.digits_ && rounded - a.short_ == b.short_ && rounded - b.short_ == a.short_;
  return is_exact ? rounded : of(mpfr_add, a, b);
}

LongNumber LongNumber::product(const LongNumber& a, const LongNumber& b) {
  constexpr double kLeastWithAnError = 1e-290;  // Below it, the error itself may round to 0.
  const double rounded = a.short_ * b.short_;
  const bool is_exact = !a.digits_ && !b.digits_ && std::abs(rounded) > kLeastWithAnError &&
                        std::fma(a.short_, b.short_, -rounded) == 0;
  return is_exact ? rounded : of(mpfr_mul, a, b);
}

LongNumber operator-(const LongNumber& a, const LongNumber& b) {
  return b.digits_ ? LongNumber::of(mpfr_sub, a, b) : a + -b.short_;
}

LongNumber operator/(const LongNumber& a, const LongNumber& b) {
  return b.is(1) ? a : LongNumber::of(mpfr_div, a, b);
}

LongNumber sqrt(const LongNumber& a) { return a.is(1) ? a : LongNumber::of(mpfr_sqrt, a); }

LongNumber round(const LongNumber& a) { return LongNumber::of(mpfr_rint, a); }

LongNumber remainder(const LongNumber& a, const LongNumber& b) {
  if (std::abs(static_cast<double>(a)) < static_cast<double>(b) / 2) return a;
  if (!a.digits_ && !b.digits_) return std::remainder(a.short_, b.short_);
  return LongNumber::of(mpfr_remainder, a, b);
}

LongPoint cos_and_sin(const LongNumber& degrees) {
  const LongNumber within = remainder(degrees, 360);
  const LongNumber rest = remainder(within, 90);
  LongPoint turn{1, 0, 0};
  if (rest != 0) {
    turn.y = LongNumber::of(mpfr_sin, rest / LongNumber::degrees_per_radian());
    turn.x = sqrt(1 - turn.y * turn.y);
  }
  const long quarters = std::lround(static_cast<double>(within - rest) / 90) & 3;
  for (long quarter = 0; quarter < quarters; ++quarter) turn = {0 - turn.y, turn.x, 0};
  return turn;
}

int LongNumber::compare(const LongNumber& a, const LongNumber& b) {
  if (a.digits_ || b.digits_) return mpfr_cmp(Operand(a).get(), Operand(b).get());
  return a.short_ < b.short_ ? -1 : a.short_ > b.short_ ? 1 : 0;
}

std::size_t LongNumber::bytes() const {
  constexpr std::size_t kBesideTheDigits = 80;
  return digits_ ? kBesideTheDigits + static_cast<std::size_t>(working_bits) / 8 : 0;
}

LongNumber::operator double() const {
  return digits_ ? mpfr_get_d(digits_->value, MPFR_RNDN) : short_;
}

LongNumber::operator long double() const {
  if (!digits_) return short_;
  // A double's digits are enough, and far quicker to get.
  long exponent = 0;
  const long double fraction = mpfr_get_d_2exp(&exponent, digits_->value, MPFR_RNDN);
  return std::scalbln(fraction, exponent);
}

std::string LongNumber::text(int decimals) const {
  free_caches_with_thread();
  const Operand value(*this);
  std::string digits(mpfr_snprintf(nullptr, 0, "%.*Rf", decimals, value.get()), ' ');
  mpfr_snprintf(digits.data(), digits.size() + 1, "%.*Rf", decimals, value.get());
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
