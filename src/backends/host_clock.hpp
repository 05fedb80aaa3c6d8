#pragma once

#include <chrono>

#include "backends/stage_clock.hpp"

namespace lsys {

class HostClock final : public StageClock {
  void mark(Stage ended) override {
    const auto now = std::chrono::steady_clock::now();
    charge(ended, std::chrono::duration<double>(now - std::exchange(last_, now)).count());
  }

  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace lsys
