#pragma once

#include "export/format.hpp"

namespace lsys {

/// Takes the next rows of a population's arrays, by their names.
struct ArraySink {
  std::function<void(std::string_view name, std::string_view bytes)> on_host;
  /// If set, it takes the pictures where the scene's engine has them.
  std::function<void(std::string_view name, DeviceSpan<const char> bytes)> on_device{};
};

/// The bytes of `value_of(i)` for each i below `count`.
template <class ValueOf>
std::string column_of(std::size_t count, const ValueOf& value_of) {
  std::string bytes(count * sizeof value_of(0), '\0');
  for (std::size_t i = 0; i < count; ++i) {
    const auto value = value_of(i);
    std::memcpy(&bytes[i * sizeof value], &value, sizeof value);
  }
  return bytes;
}

}  // namespace lsys
