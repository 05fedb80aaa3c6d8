#include "backends/cuda/backend.hpp"

#include <algorithm>
#include <string>

#include "backends/bind/engine.hpp"

namespace lsys {
namespace {

/// The budget, or what the card has free if that is less.
EngineSettings fit_to_device(EngineSettings settings) {
  std::size_t free = 0;
  std::size_t total = 0;
  check_cuda(cudaMemGetInfo(&free, &total), "query the device's memory");
  settings.memory = std::min(settings.memory, std::max<std::size_t>(free / 8 * 7, 1 << 20));
  return settings;
}

}  // namespace

CudaStatus cuda_status() {
  const auto unusable = [](std::string reason) {
    cudaGetLastError();
    return CudaStatus{false, std::move(reason)};
  };
  int devices = 0;
  int driver = 0;
  cudaError_t status = cudaGetDeviceCount(&devices);
  if (cudaDriverGetVersion(&driver) == cudaSuccess && driver == 0) {
    return unusable("no NVIDIA driver is installed");
  }
  if (status == cudaErrorInsufficientDriver) {
    return unusable("the NVIDIA driver is too old for CUDA " +
                    std::to_string(CUDART_VERSION / 1000));
  }
  int device = 0;
  cudaDeviceProp properties{};
  if (status == cudaSuccess) status = cudaGetDevice(&device);
  if (status == cudaSuccess) status = cudaGetDeviceProperties(&properties, device);
  if (status != cudaSuccess) return unusable(cudaGetErrorString(status));

  const std::string name = std::string(properties.name) + ", sm_" +
                           std::to_string(properties.major * 10 + properties.minor);
  cudaFuncAttributes attributes{};
  status = cudaFuncGetAttributes(
      &attributes, CudaBackend::any_kernel());  // Fails if this build has no code for it.
  if (status != cudaSuccess) return unusable(name + ": " + cudaGetErrorString(status));
  return {true, name + ", " + std::to_string(properties.totalGlobalMem >> 20) + " MiB"};
}

std::unique_ptr<Engine> make_cuda_engine(const EngineSettings& settings) {
  if (settings.tuning.device) {
    int devices = 0;
    check_cuda(cudaGetDeviceCount(&devices), "count the devices");
    check_cuda(cudaSetDevice(*settings.tuning.device % devices), "select a device");
  }
  return std::make_unique<BoundEngine<CudaBackend>>(fit_to_device(settings));
}

}  // namespace lsys
