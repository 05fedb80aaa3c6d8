#pragma once

#include <cstddef>

#include "backends/engine.hpp"

namespace lsys {

/// Runs a pass as `stage`, and notes the bytes that it reads and writes.
template <class Device, class Pass>
void run_pass(Device& device, Stage stage, std::size_t bytes, const Pass& pass) {
  device.clock().during(stage, pass);
  device.clock().note(stage, static_cast<double>(bytes), device.memory().used());
}

template <class... T>
std::size_t bytes_of(DeviceSpan<T>... spans) {
  return (... + (spans.size() * sizeof(T)));
}

}  // namespace lsys
