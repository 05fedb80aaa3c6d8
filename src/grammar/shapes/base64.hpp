// Bytes as text, in the alphabet for URLs of RFC 4648, whose characters start no comment.
#pragma once

#include <string>
#include <string_view>

#include "lsys/error.hpp"

namespace lsys {

inline constexpr std::string_view kBase64Digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

inline std::string to_base64(std::string_view bytes) {
  std::string text;
  unsigned bits = 0;
  unsigned count = 0;
  for (const char byte : bytes) {
    bits = bits << 8 | static_cast<unsigned char>(byte);
    for (count += 8; count >= 6;) text += kBase64Digits[bits >> (count -= 6) & 63];
  }
  return count > 0 ? text + kBase64Digits[bits << (6 - count) & 63] : text;
}

inline std::string from_base64(std::string_view text) {
  std::string bytes;
  unsigned bits = 0;
  unsigned count = 0;
  for (const char digit : text) {
    const std::size_t value = kBase64Digits.find(digit);
    if (value == std::string_view::npos) throw InputError("these bytes are not in base64url");
    bits = bits << 6 | static_cast<unsigned>(value);
    if ((count += 6) >= 8) bytes += static_cast<char>(bits >> (count -= 8));
  }
  return bytes;
}

}  // namespace lsys
