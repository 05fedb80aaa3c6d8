#pragma once

#include <cstddef>
#include <functional>
#include <future>

#include "backends/stage_clock.hpp"

namespace lsys {

/// Lets a sink take one chunk while the engine makes the next. The caller fills two sets of buffers
/// in turn, and declares them before this, whose end waits for the sink.
class DoubleBuffer {
 public:
  /// Without `overlapped`, every chunk is taken at once, on the calling thread.
  DoubleBuffer(StageClock& clock, bool overlapped) : clock_(clock), overlapped_(overlapped) {}

  /// Which set of buffers is free: 0 or 1.
  std::size_t free_set() const { return overlapped_ ? passed_ % 2 : 0; }

  void pass(std::function<void()> take) {
    finish();
    if (passed_++ == 0 || !overlapped_) {  // A job of one chunk then starts no thread.
      clock_.during(Stage::write, take);
    } else {
      taking_ = std::async(std::launch::async, std::move(take));
    }
  }

  /// Waits for the sink, and throws what it threw.
  void finish() {
    if (taking_.valid()) clock_.during(Stage::write, [&] { taking_.get(); });
  }

 private:
  StageClock& clock_;
  bool overlapped_;
  std::size_t passed_ = 0;
  std::future<void> taking_;
};

}  // namespace lsys
