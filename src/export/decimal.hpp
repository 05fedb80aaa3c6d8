#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>

namespace lsys {

/// Writes coordinates to a fixed resolution, without trailing zeros, in no locale.
class DecimalWriter {
 public:
  static constexpr std::size_t kLongest = 32;

  /// Rounds to the largest power of ten that is at most `resolution`, or to whole numbers.
  explicit DecimalWriter(double resolution);

  /// Needs room for kLongest bytes. Returns the end of the number.
  char* write(char* output, double value) const {
    const double magnitude = std::abs(value);
    if (!(magnitude < quick_limit_)) return write_any(output, value);
    const auto units = static_cast<std::int64_t>(magnitude * scale_ + 0.5);
    const std::uint64_t fixed = static_cast<std::uint64_t>(units) * padding_;
    *output = '-';
    output += static_cast<int>(value < 0) & static_cast<int>(fixed != 0);

    const std::uint64_t whole = digits_of(fixed / kEightDigits);
    const unsigned leading_zeros = std::countr_zero(whole | std::uint64_t{1} << 56) / 8U;
    store_digits(output, whole >> 8 * leading_zeros);
    output += 8 - leading_zeros;

    const std::uint64_t fraction = digits_of(fixed % kEightDigits);
    *output = '.';
    store_digits(output + 1, fraction);
    return output + (std::bit_width(fraction) + 15) / 8 - unsigned{fraction == 0};
  }

  std::string text(double value) const;

 private:
  static constexpr std::uint64_t kEightDigits = 100'000'000;
  static const std::array<std::uint32_t, 10'000> kFourDigits;

  /// The eight digits of a number, the first in the lowest byte, each from 0 to 9.
  static std::uint64_t digits_of(std::uint32_t value) {
    if (value < 10'000) return std::uint64_t{kFourDigits[value]} << 32;
    return kFourDigits[value / 10'000] | std::uint64_t{kFourDigits[value % 10'000]} << 32;
  }

  static void store_digits(char* output, std::uint64_t digits) {
    static_assert(std::endian::native == std::endian::little);
    digits += 0x3030'3030'3030'3030;
    std::memcpy(output, &digits, sizeof digits);
  }

  char* write_any(char* output, double value) const;

  double scale_;
  std::uint64_t padding_ = 0;  // What brings the decimals up to eight.
  double quick_limit_ = 0;     // Smaller numbers have at most eight digits on each side.
};

}  // namespace lsys
