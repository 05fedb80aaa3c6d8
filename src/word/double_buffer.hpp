#pragma once

#include <cstddef>
#include <functional>
#include <future>

#include "backends/engine.hpp"

namespace lsys {

/// Lets one chunk reach the host, and a sink take it, while the engine makes the next. The caller
/// fills two sets of buffers in turn, and declares them before this, whose end waits for the sink.
class DoubleBuffer {
 public:
  /// Only if `overlapped` may the sink run on another thread.
  DoubleBuffer(Engine& engine, bool overlapped)
      : clock_(engine.clock()), overlapped_(overlapped), downloads_(!engine.memory().is_shared()) {}

  /// Which set of buffers is free: 0 or 1.
  std::size_t free_set() const { return overlapped_ || downloads_ ? passed_ % 2 : 0; }

  /// `take` waits for the chunk's download, if there is one, and calls the sink.
  void pass(std::function<void()> take) {
    finish();
    const bool is_first = passed_++ == 0;  // A job of one chunk starts no thread.
    if (overlapped_ && !is_first) {
      taking_ = std::async(std::launch::async, std::move(take));
    } else if (downloads_) {  // It is taken once the next chunk's work is queued.
      taking_ = std::async(std::launch::deferred, std::move(take));
    } else {
      clock_.during(Stage::write, take);
    }
  }

  /// Waits for the sink, and throws what it threw.
  void finish() {
    if (taking_.valid()) clock_.during(Stage::write, [&] { taking_.get(); });
  }

 private:
  StageClock& clock_;
  bool overlapped_;
  bool downloads_;
  std::size_t passed_ = 0;
  std::future<void> taking_;
};

}  // namespace lsys
