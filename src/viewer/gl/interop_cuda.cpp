#include "viewer/gl/gl.hpp"  // It stands in for the OpenGL header that the next one wants.

#include <cuda_gl_interop.h>
#include <cuda_runtime_api.h>

#include <optional>
#include <string>

#include "backends/cuda/runtime.hpp"
#include "viewer/gl/interop.hpp"

namespace lsys {
namespace {

class CudaInterop final : public Interop {
 public:
  Resource register_buffer(unsigned buffer) override {
    const OnDevice current(device());
    cudaGraphicsResource_t resource = nullptr;
    // Each mapping is written afresh, and nothing older in it is read by anyone.
    check(cudaGraphicsGLRegisterBuffer(&resource, buffer, cudaGraphicsRegisterFlagsWriteDiscard),
          "cudaGraphicsGLRegisterBuffer");
    return resource;
  }

  void map(Resource resource, void* stream) override {
    const OnDevice current(device());
    auto* handle = static_cast<cudaGraphicsResource_t>(resource);
    check(cudaGraphicsMapResources(1, &handle, static_cast<cudaStream_t>(stream)),
          "cudaGraphicsMapResources");
  }

  std::span<std::byte> mapped_bytes(Resource resource) override {
    const OnDevice current(device());
    void* address = nullptr;
    std::size_t size = 0;
    check(cudaGraphicsResourceGetMappedPointer(&address, &size,
                                               static_cast<cudaGraphicsResource_t>(resource)),
          "cudaGraphicsResourceGetMappedPointer");
    return {static_cast<std::byte*>(address), size};
  }

  void unmap(Resource resource, void* stream) override {
    const OnDevice current(device());
    auto* handle = static_cast<cudaGraphicsResource_t>(resource);
    check(cudaGraphicsUnmapResources(1, &handle, static_cast<cudaStream_t>(stream)),
          "cudaGraphicsUnmapResources");
  }

  void unregister(Resource resource) override {
    const OnDevice current(device());
    check(cudaGraphicsUnregisterResource(static_cast<cudaGraphicsResource_t>(resource)),
          "cudaGraphicsUnregisterResource");
  }

 private:
  static void check(cudaError_t status, const char* call) {
    if (status == cudaSuccess) return;
    cudaGetLastError();  // Clears it, or the next launch would report it again.
    throw InteropError(std::string(call) + ": " + cudaGetErrorString(status));
  }

  int device() {
    if (!device_) device_ = device_of_context();
    return *device_;
  }

  std::optional<int> device_;  // Asked late, since that starts the CUDA runtime.
};

}  // namespace

int device_of_context() {
  unsigned count = 0;
  int device = 0;
  if (cudaGLGetDevices(&count, &device, 1, cudaGLDeviceListAll) == cudaSuccess && count > 0)
    return device;
  cudaGetLastError();  // Another maker's card may draw it.
  return 0;
}

std::unique_ptr<Interop> make_cuda_interop() { return std::make_unique<CudaInterop>(); }

}  // namespace lsys
