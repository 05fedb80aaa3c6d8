// The state behind the calls of the runtime. docs/virtual-gpu.md lists its settings.
#pragma once

#include <cuda_runtime_api.h>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>

#include "virtual_gpu/device/report.hpp"
#include "virtual_gpu/device/streams.hpp"
#include "virtual_gpu/interpreter/scheduler.hpp"

namespace lsys::vgpu {

/// It asks the driver for memory only when it grows. It never fragments, as a real one may.
struct Pool {
  std::size_t used = 0;
  std::size_t reserved = 0;
  std::size_t kept = 0;  ///< The most that stays reserved while unused.
};

class Device {
 public:
  Device();

  // What it passes for.
  const int count;
  const int architecture;
  const std::size_t memory_bytes;
  const int window_device;
  const int driver_version;

  AddressSpace memory;
  Scheduler scheduler;
  Report report;
  std::map<cudaStream_t, std::shared_ptr<Stream>> streams;
  std::map<cudaEvent_t, std::unique_ptr<Event>> events;
  std::deque<Pool> pools;
  std::map<void*, std::pair<Pool*, std::size_t>> pool_blocks;

  std::uint64_t last_launch = 0;  ///< Its number in the order of issue.

  /// Of device memory that the driver has not got back.
  std::size_t held_bytes() const;
  /// Whether this call of that kind is one that should fail.
  bool fails(std::string_view kind);

  const std::shared_ptr<Stream>& stream(cudaStream_t handle);
  Event& event(cudaEvent_t handle);
  /// `operation` gets its number in the order of issue, which is also returned.
  std::uint64_t issue(cudaStream_t handle, std::function<void(std::uint64_t)> operation);
  /// Counts as a wait.
  void finish_all();

  /// Runs one call of the runtime, and keeps its error. Unless it only `asks`, it opens the
  /// thread's device.
  static cudaError_t call(const std::function<cudaError_t(Device&)>& body, bool asks = false);

  static constexpr int kNone = -1;
  /// A thread starts with none. A call that needs one then takes the first.
  static thread_local int current;
  static thread_local cudaError_t last_error;

 private:
  std::string failure_;
  std::uint64_t calls_until_failure_ = 1;
  bool is_lost_ = false;
  std::uint64_t operations_ = 0;
};

/// A call of the runtime that uses the device, and fails only if that is lost.
cudaError_t act(const std::function<void(Device&)>& body);

/// For tests in the same process.
Report current_report();

}  // namespace lsys::vgpu
