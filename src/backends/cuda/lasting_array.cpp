// Device memory for the library's caller, who may keep it long after the engine has ended.
#include "backends/cuda/memory.hpp"
#include "backends/cuda/queue.hpp"

namespace lsys {
namespace {

/// Makes a device current for a while, and then restores the caller's. The caller may come on any
/// thread, with a current device of their own.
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
  // The caller does not say which streams still read the array, so freeing it waits for all of
  // them.
  return {address, [device = queue_->device()](void* array) {
            const OnDevice current(device);
            cudaDeviceSynchronize();
            cudaFree(array);
          }};
}

std::function<void(void*)> CudaMemory::mark_progress() {
  // The function also keeps the queue alive, since the caller has been given its stream.
  return [done = record_event(stream_, cudaEventDisableTiming), own = queue_->share_passes(),
          device = queue_->device()](void* stream) {
    const OnDevice current(device);
    check_cuda(cudaStreamWaitEvent(static_cast<cudaStream_t>(stream), done.get()),
               "order a stream");
  };
}

}  // namespace lsys
