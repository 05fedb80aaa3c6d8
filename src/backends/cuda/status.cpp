// What card there is, and whether this build can run on it.
#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>
#include <map>
#include <mutex>

#include "backends/bind/engine.hpp"
#include "backends/cuda/backend.hpp"

namespace lsys {
namespace {

// As CMake built them: 86 is sm_86. Each list starts with a 0.
constexpr std::initializer_list<int> kMachineCode{LSYS_CUDA_MACHINE_CODE};
constexpr std::initializer_list<int> kPtx{LSYS_CUDA_PTX};

CudaStatus unusable(std::string reason) {
  cudaGetLastError();
  return {false, std::move(reason)};
}

int attribute(cudaDeviceAttr which, int device) {
  int value = 0;
  return cudaDeviceGetAttribute(&value, which, device) == cudaSuccess ? value
                                                                      : (cudaGetLastError(), 0);
}

std::string version_name(int version) {
  return fmt::format("{}.{}", version / 1000, version % 1000 / 10);
}

std::string advice_for(int architecture) {
  constexpr int kOldestOfCuda12 = 50;
  constexpr int kOldestOfCuda13 = 75;
  if (architecture < kOldestOfCuda12) return "no CUDA that builds lsys supports it";
  const bool needs_cuda_12 = CUDART_VERSION >= 13000 && architecture < kOldestOfCuda13;
  return fmt::format("build lsys with {}-DCMAKE_CUDA_ARCHITECTURES={}",
                     needs_cuda_12 ? "CUDA 12, the last to support it, and " : "", architecture);
}

CudaStatus ask_driver(int device) {
  int devices = 0;
  int driver = 0;
  cudaError_t status = cudaGetDeviceCount(&devices);
  if (cudaDriverGetVersion(&driver) == cudaSuccess && driver == 0)
    return unusable("no NVIDIA driver is installed");
  if (status == cudaErrorInsufficientDriver)
    return unusable(fmt::format("the NVIDIA driver is too old for CUDA {}", CUDART_VERSION / 1000));
  cudaDeviceProp card{};
  if (status == cudaSuccess) status = cudaGetDeviceProperties(&card, device %= devices);
  if (status != cudaSuccess) return unusable(cudaGetErrorString(status));

  const int architecture = card.major * 10 + card.minor;
  const std::string name = fmt::format("{}, sm_{}", card.name, architecture);
  const std::string way_out = advice_for(architecture);
  const bool has_machine_code = std::ranges::any_of(
      kMachineCode, [&](int built) { return built / 10 == card.major && built <= architecture; });
  const bool has_ptx =
      std::ranges::any_of(kPtx, [&](int built) { return built > 0 && built <= architecture; });
  if (!has_machine_code && !has_ptx)
    return unusable(fmt::format("{}: this lsys has no code for it; {}", name, way_out));
  // Within a major version, a driver runs later machine code, but cannot compile later PTX.
  if (!has_machine_code && driver < CUDART_VERSION) {
    return unusable(fmt::format(
        "{}: this lsys has only PTX of CUDA {} for it, and the driver compiles none later than {}; "
        "update the driver, or {}",
        name, version_name(CUDART_VERSION), version_name(driver), way_out));
  }
  if (attribute(cudaDevAttrMemoryPoolsSupported, device) == 0)
    return unusable(name + ": its driver has no memory pools");

  const auto megabytes = static_cast<int>(card.totalGlobalMem >> 20);
  return {
      true,
      fmt::format("{}, {} MiB", name, megabytes),
      has_machine_code ? ""
                       : fmt::format("the driver has to compile lsys's passes for sm_{}, which can "
                                     "take a minute unless it has them cached; to avoid that, {}",
                                     architecture, way_out),
      {{"architecture", architecture},
       {"has_machine_code", has_machine_code ? 1 : 0},
       {"devices", devices},
       {"driver_version", driver},
       {"runtime_version", CUDART_VERSION},
       {"multiprocessors", card.multiProcessorCount},
       {"memory_megabytes", megabytes},
       {"memory_kilohertz", attribute(cudaDevAttrMemoryClockRate, device)},
       {"memory_bus_bits", attribute(cudaDevAttrGlobalMemoryBusWidth, device)},
       {"single_to_double_ratio", attribute(cudaDevAttrSingleToDoublePrecisionPerfRatio, device)}},
      devices};
}

}  // namespace

// Asking for a card's properties takes milliseconds, and every job wants them.
CudaStatus cuda_status(int device) {
  static std::mutex& mutex = *new std::mutex;
  static auto& known = *new std::map<int, CudaStatus>;
  const std::lock_guard lock(mutex);
  if (!known.contains(device)) known.emplace(device, ask_driver(device));
  return known.at(device);
}

std::unique_ptr<Engine> make_cuda_engine(const EngineSettings& settings) {
  return std::make_unique<BoundEngine<CudaBackend>>(settings);
}

}  // namespace lsys
