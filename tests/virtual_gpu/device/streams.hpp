// Work that has been issued. None of it runs until the host waits for it.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>

namespace lsys::vgpu {

struct Stream {
  std::optional<int> device;  ///< Unset for the default streams, which every device has.
  std::deque<std::function<void()>> pending;
  std::uint64_t done = 0;

  std::uint64_t issued() const { return done + pending.size(); }

  void run_until(std::uint64_t count) {
    while (done < count) {
      const std::function<void()> operation = std::move(pending.front());
      pending.pop_front();
      ++done;
      operation();
    }
  }

  void finish() { run_until(issued()); }
};

/// A point in a stream.
struct Event {
  std::shared_ptr<Stream> stream;
  std::uint64_t position = 0;
  bool is_timed = false;

  bool has_come() const { return !stream || stream->done >= position; }

  void reach() const {
    if (stream) stream->run_until(position);
  }
};

}  // namespace lsys::vgpu
