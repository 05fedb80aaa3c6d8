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
    output = write_whole(output, (value < 0) & (fixed != 0), fixed / kEightDigits);
    return write_fraction(output, fixed % kEightDigits);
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

  static char* write_whole(char* output, bool is_negative, std::uint32_t value) {
    *output = '-';
    output += static_cast<int>(is_negative);
    const std::uint64_t digits = digits_of(value);
    const unsigned leading_zeros = std::countr_zero(digits | std::uint64_t{1} << 56) / 8U;
    store_digits(output, digits >> 8 * leading_zeros);
    return output + 8 - leading_zeros;
  }

  /// It stores the point and all eight digits, but ends after those that matter.
  static char* write_fraction(char* output, std::uint32_t value) {
    const std::uint64_t digits = digits_of(value);
    *output = '.';
    store_digits(output + 1, digits);
    return output + (std::bit_width(digits) + 15) / 8 - unsigned{digits == 0};
  }

  char* write_long(char* output, bool is_negative, std::uint64_t units) const;
  char* write_any(char* output, double value) const;

  double scale_;
  std::uint64_t padding_ = 0;       // What brings the decimals up to eight.
  std::uint64_t long_padding_ = 0;  // Or else up to sixteen.
  double quick_limit_ = 0;          // Smaller numbers have at most eight digits on each side.
};

}  // namespace lsys
