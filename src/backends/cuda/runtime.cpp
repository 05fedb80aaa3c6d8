#include "backends/cuda/runtime.hpp"

#include <string>

namespace lsys {

void check_cuda(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // Clears it, or the next launch would report it again.
  const char* const way_out = status == cudaErrorMemoryAllocation
                                  ? "; lower --memory, or use --backend cpu"
                                  : "; --backend cpu does without the GPU";
  throw Error(std::string("CUDA failed to ") + action + ": " + cudaGetErrorString(status) +
              way_out);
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

}  // namespace lsys
