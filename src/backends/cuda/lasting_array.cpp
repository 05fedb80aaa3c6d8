// Device memory for the library's caller, who may keep it long after the engine has ended.
#include "backends/cuda/memory.hpp"
#include "backends/cuda/queue.hpp"

namespace lsys {
namespace {

/// The caller may come on any thread, and has a current device of their own.
class OnDevice {
 public:
  explicit OnDevice(int device) {
    cudaGetDevice(&before_);
    cudaSetDevice(device);
  }
  OnDevice(const OnDevice&) = delete;
  OnDevice& operator=(const OnDevice&) = delete;
  ~OnDevice() { cudaSetDevice(before_); }

 private:
  int before_ = 0;
};

}  // namespace

std::shared_ptr<void> CudaMemory::allocate_lasting(std::size_t bytes) {
  void* address = nullptr;
  const cudaError_t status = cudaMalloc(&address, bytes);
  if (status == cudaErrorMemoryAllocation) {
    cudaGetLastError();
    throw Error("the GPU has no room for an array of " + std::to_string(bytes) +
                " bytes; take the segments in smaller chunks, and let go of each");
  }
  check_cuda(status, "allocate an array");
  // Nobody says which streams still read it, so all must finish.
  return {address, [device = queue_->device()](void* array) {
            const OnDevice current(device);
            cudaDeviceSynchronize();
            cudaFree(array);
          }};
}

std::function<void(void*)> CudaMemory::mark_progress() {
  // It holds the stream too, which the caller has been told of.
  return [done = record_event(stream_, cudaEventDisableTiming), own = queue_->share_passes(),
          device = queue_->device()](void* stream) {
    const OnDevice current(device);
    check_cuda(cudaStreamWaitEvent(static_cast<cudaStream_t>(stream), done.get()),
               "order a stream");
  };
}

}  // namespace lsys
