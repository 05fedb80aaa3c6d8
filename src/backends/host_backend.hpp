#pragma once

#include <cstddef>
#include <functional>
#include <numeric>

#include "backends/backend_base.hpp"
#include "backends/host_clock.hpp"
#include "backends/host_memory.hpp"
#include "backends/workers.hpp"

namespace lsys {

/// Runs the passes on TBB threads.
class HostBackend : public BackendBase {
 public:
  HostBackend(const EngineSettings& settings, const BackendShape& shape, bool shared)
      : BackendBase(settings, shape),
        workers_(settings.workers),
        memory_(workers_, settings.memory, shared, settings.tuning.shuffle.has_value()) {}

  kernels::Memory& memory() { return memory_; }
  StageClock& clock() { return clock_; }
  bool is_serial() const { return workers_.count() == 1; }

  /// A work item is a whole tile, so an indirect call for each costs nothing, and one instantiation
  /// of Thrust's algorithm serves every pass.
  void for_each(std::size_t count, std::size_t weight,
                const std::function<void(std::size_t)>& work);

  /// Serial, since a CPU's tiles are few.
  template <class Value>
  void prefix_sum(kernels::DeviceSpan<Value> values) {
    std::partial_sum(values.address(), values.address() + values.size(), values.address());
  }

 private:
  Workers& workers_;
  HostMemory memory_;
  HostClock clock_;
};

}  // namespace lsys
