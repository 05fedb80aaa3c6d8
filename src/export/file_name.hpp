#pragma once

#include <string>
#include <string_view>

#include "grammar/text.hpp"

namespace lsys {

/// `name` as part of one file's name: short, never hidden, and unable to steer a path.
inline std::string safe_file_name(std::string_view name) {
  constexpr std::size_t kLongest = 100;
  std::string safe;
  for (std::size_t at = 0; at < name.size() && safe.size() < kLongest;) {
    const auto [code, size, valid] = character_at(name, at);
    const bool is_plain = is_letter(code) || (code >= '0' && code <= '9') ||
                          (!safe.empty() && (code == '-' || code == '.'));
    safe += is_plain ? name.substr(at, size) : "_";
    at += size;
  }
  return safe.empty() ? "system" : safe;
}

}  // namespace lsys
