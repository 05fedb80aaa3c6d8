#include "export/decimal.hpp"

#include <algorithm>
#include <charconv>

namespace lsys {

constinit const std::array<std::uint32_t, 10'000> DecimalWriter::kFourDigits = [] {
  std::array<std::uint32_t, 10'000> table{};
  for (std::uint32_t i = 0; i < table.size(); ++i)
    table[i] = i / 1000 | i / 100 % 10 << 8 | i / 10 % 10 << 16 | i % 10 << 24;
  return table;
}();

DecimalWriter::DecimalWriter(double resolution) {
  const int decimals = std::max(static_cast<int>(std::ceil(-std::log10(resolution) - 1e-9)), 0);
  scale_ = std::pow(10.0, decimals);
  if (decimals > 16) return;
  if (decimals > 8) {
    long_padding_ = std::llround(1e16 / scale_);
    return;
  }
  padding_ = std::llround(kEightDigits / scale_);
  quick_limit_ = kEightDigits - 1;
}

char* DecimalWriter::write_long(char* output, bool is_negative, std::uint64_t units) const {
  const auto per_one = static_cast<std::uint64_t>(scale_);
  const std::uint64_t fraction = units % per_one * long_padding_;
  output = write_whole(output, is_negative && units != 0, units / per_one);
  if (fraction % kEightDigits == 0) return write_fraction(output, fraction / kEightDigits);
  write_fraction(output, fraction / kEightDigits);
  const std::uint64_t last = digits_of(fraction % kEightDigits);
  store_digits(output + 9, last);
  return output + 9 + (std::bit_width(last) + 7) / 8;
}

char* DecimalWriter::write_any(char* output, double value) const {
  if (const double units = std::nearbyint(std::abs(value) * scale_);
      long_padding_ > 0 && units < 1e16)
    return write_long(output, value < 0, static_cast<std::uint64_t>(units));
  const double rounded = std::nearbyint(value * scale_) / scale_ + 0.0;
  return std::to_chars(output, output + kLongest, std::isfinite(rounded) ? rounded : value).ptr;
}

std::string DecimalWriter::text(double value) const {
  std::array<char, kLongest> buffer{};
  return {buffer.data(), write(buffer.data(), value)};
}

}  // namespace lsys
