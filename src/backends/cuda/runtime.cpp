#include "backends/cuda/runtime.hpp"

#include <dlfcn.h>

#include <string>

#include "backends/engine.hpp"

namespace lsys {
namespace {

/// The driver's calls for a thread's context. The runtime has none that can restore "no device":
/// cudaSetDevice(0) would open the first card, which takes some 500 MB of its memory.
struct ContextCalls {
  int (*get)(void** context);
  int (*set)(void* context);
};

const ContextCalls& context_calls() {
  static const ContextCalls calls = [] {
    int version = 0;
    cudaDriverGetVersion(&version);  // The runtime then has loaded the driver.
    // The virtual GPU has no such library. With a null handle, dlsym looks in the program.
    void* const driver = dlopen("libcuda.so.1", RTLD_NOW | RTLD_NOLOAD);
    return ContextCalls{reinterpret_cast<int (*)(void**)>(dlsym(driver, "cuCtxGetCurrent")),
                        reinterpret_cast<int (*)(void*)>(dlsym(driver, "cuCtxSetCurrent"))};
  }();
  return calls;
}

}  // namespace

void check_cuda(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // Clears it, or the next launch would report it again.
  const std::string cause =
      std::string("CUDA failed to ") + action + ": " + cudaGetErrorString(status);
  if (status == cudaErrorMemoryAllocation)
    throw DeviceError(cause, "lower --memory, or use --backend cpu");
  throw DeviceError(cause);
}

// If the device cannot be selected, the call that follows fails too.
OnDevice::OnDevice(int device) noexcept {
  if (context_calls().get != nullptr) context_calls().get(&callers_context_);
  cudaSetDevice(device);
}

OnDevice::~OnDevice() {
  if (context_calls().set != nullptr) context_calls().set(callers_context_);
}

CudaStream CudaStream::create(int device) {
  const OnDevice current(device);
  cudaStream_t handle = nullptr;
  check_cuda(cudaStreamCreateWithFlags(&handle, cudaStreamNonBlocking), "create a stream");
  return {device, handle};
}

void CudaStream::copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) const {
  const OnDevice current(device);
  check_cuda(cudaMemcpyAsync(to, from, bytes, kind, handle), "copy memory");
}

void CudaStream::finish() const {
  const OnDevice current(device);
  check_cuda(cudaStreamSynchronize(handle), "finish a pass");
}

CudaEvent::CudaEvent(CudaStream stream, bool is_timed) : device_(stream.device) {
  const OnDevice current(device_);
  cudaEvent_t handle = nullptr;
  check_cuda(
      cudaEventCreateWithFlags(&handle, is_timed ? cudaEventDefault : cudaEventDisableTiming),
      "create an event");
  handle_.reset(handle, [device = device_](cudaEvent_t event) {
    const OnDevice own(device);
    cudaEventDestroy(event);
  });
  check_cuda(cudaEventRecord(handle, stream.handle), "record an event");
}

void CudaEvent::wait() const {
  const OnDevice current(device_);
  const cudaError_t status = cudaEventQuery(handle_.get());
  check_cuda(status == cudaErrorNotReady ? cudaEventSynchronize(handle_.get()) : status,
             "finish a pass");
}

void CudaEvent::order_before(cudaStream_t stream) const {
  const OnDevice current(device_);
  check_cuda(cudaStreamWaitEvent(stream, handle_.get()), "order a stream");
}

double CudaEvent::seconds_since(const CudaEvent& earlier) const {
  const OnDevice current(device_);
  float milliseconds = 0;
  check_cuda(cudaEventElapsedTime(&milliseconds, earlier.handle_.get(), handle_.get()),
             "read an event");
  return milliseconds / 1000.0;
}

}  // namespace lsys
