// The passes on an NVIDIA GPU.
#pragma once

#include <cstddef>

#include "backends/backend_base.hpp"
#include "backends/cuda/clock.hpp"
#include "backends/cuda/memory.hpp"
#include "kernels/base/cta.hpp"

namespace lsys {

#ifdef __CUDACC__
// `__grid_constant__` spares each thread a copy of the work item. Cards before sm_70 lack it.
#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ < 700
#define LSYS_GRID_CONSTANT
#else
#define LSYS_GRID_CONSTANT __grid_constant__
#endif

template <class Work>
__global__ void __launch_bounds__(kernels::kCtaThreads, 1)
    run_items(const LSYS_GRID_CONSTANT Work work, std::size_t count) {
  if constexpr (kernels::Cooperative<Work>) {
    work(kernels::Cta{}, blockIdx.x);
  } else {
    const std::size_t item = std::size_t{blockIdx.x} * kernels::kCtaThreads + threadIdx.x;
    if (item < count) work(item);
  }
}
#endif

class CudaBackend : public BackendBase {
 public:
  static constexpr bool kIsCpu = false;

  explicit CudaBackend(const EngineSettings& settings)
      : BackendBase(settings, kGpuShape),
        memory_(settings),
        clock_(memory_.passes(), settings.tuning.timed) {}

  kernels::Memory& memory() { return memory_; }
  StageClock& clock() { return clock_; }

#ifdef __CUDACC__
  template <class Work>
  void for_each(std::size_t count, std::size_t /*weight*/, const Work& work) {
    poll();
    if (count == 0) return;
    const std::size_t items_in_block = kernels::Cooperative<Work> ? 1 : kernels::kCtaThreads;
    const auto blocks = static_cast<unsigned>(kernels::Tiling{count, items_in_block}.tiles());
    const CudaStream stream = memory_.passes();
    const OnDevice current(stream.device);
    run_items<<<blocks, kernels::kCtaThreads, 0, stream.handle>>>(work, count);
    check_cuda(cudaGetLastError(), "launch a pass");
  }
#endif

  /// Defined in prefix_sums.cu, which alone includes Thrust: it is slow to compile.
  template <class Value>
  void prefix_sum(kernels::DeviceSpan<Value> values);

 private:
  CudaMemory memory_;
  CudaClock clock_;
  kernels::Buffer<char> scan_storage_{memory_};
};

}  // namespace lsys
