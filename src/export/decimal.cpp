#include "export/decimal.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>

namespace lsys {
namespace {

/// The eight digits of a number below 10^8, the first in the lowest byte, each from 0 to 9.
/// Halves, then quarters, then single digits are split off in all lanes at once.
std::uint64_t eight_digits(std::uint64_t value) {
  std::uint64_t lanes = value / 10000 | value % 10000 << 32;
  const std::uint64_t hundreds = (lanes * 10486 >> 20) & 0x0000'007F'0000'007F;
  lanes = hundreds | (lanes - 100 * hundreds) << 16;
  const std::uint64_t tens = (lanes * 103 >> 10) & 0x000F'000F'000F'000F;
  return tens | (lanes - 10 * tens) << 8;
}

void store_digits(char* output, std::uint64_t digits) {
  static_assert(std::endian::native == std::endian::little);
  digits += 0x3030'3030'3030'3030;
  std::memcpy(output, &digits, sizeof digits);
}

}  // namespace

DecimalWriter::DecimalWriter(double resolution)
    : decimals_(std::max(static_cast<int>(std::ceil(-std::log10(resolution) - 1e-9)), 0)),
      scale_(std::pow(10.0, decimals_)) {}

char* DecimalWriter::write(char* output, double value) const {
  const double magnitude = std::abs(value);
  if (decimals_ > 8 || !(magnitude < 99'999'999)) {
    const double rounded = std::nearbyint(value * scale_) / scale_ + 0.0;
    return std::to_chars(output, output + kLongest, std::isfinite(rounded) ? rounded : value).ptr;
  }
  constexpr std::array<std::uint64_t, 9> kPowers{
      100'000'000, 10'000'000, 1'000'000, 100'000, 10'000, 1'000, 100, 10, 1};
  const auto units = static_cast<std::int64_t>(magnitude * scale_ + 0.5);
  const std::uint64_t fixed = static_cast<std::uint64_t>(units) * kPowers[decimals_];
  *output = '-';
  output += static_cast<int>(value < 0) & static_cast<int>(fixed != 0);

  const std::uint64_t whole = eight_digits(fixed / kPowers[0]);
  const int leading_zeros = std::countr_zero(whole | std::uint64_t{1} << 56) / 8;
  store_digits(output, whole >> 8 * leading_zeros);
  output += 8 - leading_zeros;

  const std::uint64_t fraction = eight_digits(fixed % kPowers[0]);
  *output = '.';
  store_digits(output + 1, fraction);
  return fraction == 0 ? output : output + 9 - std::countl_zero(fraction) / 8;
}

std::string DecimalWriter::text(double value) const {
  std::array<char, kLongest> buffer{};
  return {buffer.data(), write(buffer.data(), value)};
}

}  // namespace lsys
