#pragma once

#include <thrust/execution_policy.h>
#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/scan.h>
#include <thrust/system/tbb/execution_policy.h>

#include <cstddef>

#include "backends/backend_base.hpp"
#include "backends/host_memory.hpp"
#include "backends/workers.hpp"

namespace lsys {

/// Runs the passes on TBB threads.
class HostBackend : public BackendBase {
 public:
  HostBackend(const EngineSettings& settings, kernels::TileSizes preferred, bool shared)
      : BackendBase(settings, preferred),
        workers_(settings.workers),
        memory_(workers_, settings.memory, shared, settings.tuning.shuffle.has_value()) {}

  kernels::Memory& memory() { return memory_; }
  StageClock& clock() { return clock_; }

  /// A work item is a whole tile, so an indirect call for each costs nothing, and one instantiation
  /// of Thrust's algorithm serves every pass.
  void for_each(std::size_t count, std::size_t weight,
                const std::function<void(std::size_t)>& work) {
    check_stop();
    const thrust::counting_iterator<std::size_t> first(0);
    if (count > 1 && workers_.pays_for(count * weight)) {
      workers_.run(
          [&] { thrust::for_each(thrust::tbb::par, first, first + count, std::cref(work)); });
    } else {
      thrust::for_each(thrust::seq, first, first + count, std::cref(work));
    }
  }

  /// Serial on purpose: there is one element per tile, and TBB groups a scan differently from run
  /// to run, which would change how transforms round.
  template <class Value, class Combine>
  void inclusive_scan(kernels::DeviceSpan<Value> values, Combine combine) {
    Value* const first = values.address();
    thrust::inclusive_scan(thrust::seq, first, first + values.size(), first, combine);
  }

 private:
  Workers& workers_;
  HostMemory memory_;
  HostClock clock_;
};

}  // namespace lsys
