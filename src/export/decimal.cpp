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
  if (decimals > 8) return;
  padding_ = std::llround(kEightDigits / scale_);
  quick_limit_ = kEightDigits - 1;
}

char* DecimalWriter::write_any(char* output, double value) const {
  const double rounded = std::nearbyint(value * scale_) / scale_ + 0.0;
  return std::to_chars(output, output + kLongest, std::isfinite(rounded) ? rounded : value).ptr;
}

std::string DecimalWriter::text(double value) const {
  std::array<char, kLongest> buffer{};
  return {buffer.data(), write(buffer.data(), value)};
}

}  // namespace lsys
