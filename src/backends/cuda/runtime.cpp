#include "backends/cuda/runtime.hpp"

#include <string>

#include "backends/engine.hpp"

namespace lsys {

void check_cuda(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // Clears it, or the next launch would report it again.
  const std::string cause =
      std::string("CUDA failed to ") + action + ": " + cudaGetErrorString(status);
  if (status == cudaErrorMemoryAllocation)
    throw DeviceError(cause, "lower --memory, or use --backend cpu");
  throw DeviceError(cause);
}

CudaStream make_stream() {
  cudaStream_t stream = nullptr;
  check_cuda(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "create a stream");
  return {stream, cudaStreamDestroy};
}

CudaEvent record_event(cudaStream_t stream, unsigned flags) {
  cudaEvent_t handle = nullptr;
  check_cuda(cudaEventCreateWithFlags(&handle, flags), "create an event");
  CudaEvent event(handle, cudaEventDestroy);
  check_cuda(cudaEventRecord(handle, stream), "record an event");
  return event;
}

void wait_for(const CudaEvent& event, const char* action) {
  const cudaError_t status = cudaEventQuery(event.get());
  check_cuda(status == cudaErrorNotReady ? cudaEventSynchronize(event.get()) : status, action);
}

}  // namespace lsys
