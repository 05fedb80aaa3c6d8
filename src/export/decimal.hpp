#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace lsys {

/// Writes coordinates to a fixed resolution, without trailing zeros, in no locale.
class DecimalWriter {
 public:
  static constexpr std::size_t kLongest = 32;

  /// Rounds to the largest power of ten that is at most `resolution`, or to whole numbers.
  explicit DecimalWriter(double resolution);

  /// Needs room for kLongest bytes. Returns the end of the number.
  char* write(char* output, double value) const;

  std::string text(double value) const;

 private:
  int decimals_;
  double scale_;
};

}  // namespace lsys
