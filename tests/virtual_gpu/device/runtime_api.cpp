// The calls of the CUDA runtime that lsys and Thrust make, but for those of memory_api.cpp. Any
// other fails to link.
#include <cuda_runtime_api.h>

#include <algorithm>
#include <cstring>
#include <vector>

#include "virtual_gpu/device/device.hpp"
#include "virtual_gpu/device/kernels.hpp"
#include "virtual_gpu/fault.hpp"

namespace lsys::vgpu {
namespace {

void expect_current(const Stream& stream) {
  if (stream.device.value_or(Device::current) != Device::current)
    fault("a stream of device {} is used while {} is current", *stream.device, Device::current);
}

/// A card runs machine code of its own family, or compiles PTX that is no newer than it.
int machine_code_for(const Device& device, const FatBinary& binary) {
  int best = 0;
  for (const int built : binary.machine_architectures) {
    if (built / 10 == device.architecture / 10 && built <= device.architecture)
      best = std::max(best, built);
  }
  return best;
}

bool has_code_for(const Device& device, const FatBinary& binary) {
  return machine_code_for(device, binary) != 0 || (binary.ptx_architecture <= device.architecture &&
                                                   device.driver_version >= CUDART_VERSION);
}

struct Configuration {
  dim3 grid;
  dim3 block;
  std::size_t shared_bytes;
  cudaStream_t stream;
};

thread_local std::vector<Configuration> configurations;

cudaError_t ask(const std::function<void(Device&)>& body) {
  return Device::call(
      [&](Device& device) {
        if (device.count == 0) return cudaErrorNoDevice;
        body(device);
        return cudaSuccess;
      },
      /*asks=*/true);
}

}  // namespace

}  // namespace lsys::vgpu

using namespace lsys::vgpu;

extern "C" {

// For tests in Python.
std::uint64_t lsys_virtual_gpu_held_bytes() { return current_report().held_bytes; }

// The driver's calls. A context stands for its device.

int cuCtxGetCurrent(void** context) {
  *context = std::bit_cast<void*>(std::intptr_t{Device::current} - Device::kNone);
  return 0;
}

int cuCtxSetCurrent(void* context) {
  Device::current = static_cast<int>(std::bit_cast<std::intptr_t>(context) + Device::kNone);
  return 0;
}

// What nvcc's own code calls.

void** __cudaRegisterFatBinary(void* wrapper) {
  return reinterpret_cast<void**>(&registry().modules.emplace_back(Module{FatBinary(wrapper)}));
}

void __cudaRegisterFatBinaryEnd(void** /*module*/) {}
void __cudaUnregisterFatBinary(void** /*module*/) {}
char __cudaInitModule(void** /*module*/) { return 1; }
// The host never uses a device's variables.
void __cudaRegisterVar(void** /*module*/, ...) {}

void __cudaRegisterFunction(void** module, const char* function, char* name, ...) {
  registry().kernels.emplace(function, Kernel{reinterpret_cast<Module*>(module), name});
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, std::size_t shared_bytes,
                                     cudaStream_t stream) {
  configurations.push_back({grid, block, shared_bytes, stream});
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, std::size_t* shared_bytes,
                                       cudaStream_t* stream) {
  const Configuration last = configurations.back();
  configurations.pop_back();
  std::tie(*grid, *block, *shared_bytes, *stream) =
      std::tie(last.grid, last.block, last.shared_bytes, last.stream);
  return cudaSuccess;
}

cudaError_t __cudaGetKernel(const void** kernel, const void* function) {
  *kernel = function;
  return cudaSuccess;
}

cudaError_t cudaLaunchKernel(const void* function, dim3 grid, dim3 block, void** arguments,
                             std::size_t shared_bytes, cudaStream_t stream) {
  return Device::call([&](Device& device) {
    Kernel& kernel = registry().find(function);
    const Program& program = kernel.program(device.memory);
    if (grid.y * grid.z * block.y * block.z != 1 || shared_bytes != 0)
      fault("{} wants more than one dimension, or dynamic shared memory", program.name);
    if (grid.x == 0 || block.x == 0 || block.x > program.most_threads)
      return cudaErrorInvalidConfiguration;
    if (!has_code_for(device, kernel.module->binary)) return cudaErrorNoKernelImageForDevice;
    if (device.fails("launch")) return cudaErrorLaunchOutOfResources;
    std::vector<std::byte> parameters(program.parameter_bytes);
    for (const auto& [offset, bytes] : program.parameters)
      std::memcpy(&parameters[offset], *arguments++, bytes);
    Counters& counters = device.report.kernels[program.name];
    ++counters.launches;
    counters.stack_bytes = program.stack_bytes;
    expect_current(*device.stream(stream));
    device.last_launch =
        device.issue(stream, [=, &device, &program, &counters](std::uint64_t operation) mutable {
          const std::uint64_t longest_before = std::exchange(counters.longest_thread, 0);
          Launch launch{program, parameters, device.memory, counters, operation};
          device.scheduler.run(launch, grid.x, block.x);
          counters.critical_path += counters.longest_thread;
          counters.longest_thread = std::max(counters.longest_thread, longest_before);
        });
    return cudaSuccess;
  });
}

cudaError_t __cudaLaunchKernel(const void* kernel, dim3 grid, dim3 block, void** arguments,
                               std::size_t shared_bytes, cudaStream_t stream) {
  return cudaLaunchKernel(kernel, grid, block, arguments, shared_bytes, stream);
}

// Errors.

cudaError_t cudaGetLastError() { return std::exchange(Device::last_error, cudaSuccess); }
cudaError_t cudaPeekAtLastError() { return Device::last_error; }

const char* cudaGetErrorString(cudaError_t status) {
  switch (status) {
    case cudaSuccess:
      return "no error";
    case cudaErrorMemoryAllocation:
      return "out of memory";
    case cudaErrorLaunchOutOfResources:
      return "the launch needs too many resources";
    case cudaErrorLaunchTimeout:
      return "the device was reset";
    case cudaErrorNoDevice:
      return "there is no device";
    case cudaErrorNoKernelImageForDevice:
      return "there is no code for this device";
    case cudaErrorInvalidGraphicsContext:
      return "the OpenGL context is on another device";
    default:
      return "the call is not valid";
  }
}

const char* cudaGetErrorName(cudaError_t status) { return cudaGetErrorString(status); }

// Devices.

cudaError_t cudaDriverGetVersion(int* version) {
  return Device::call([&](Device& device) { return *version = device.driver_version, cudaSuccess; },
                      /*asks=*/true);
}

cudaError_t cudaGetDeviceCount(int* count) {
  return ask([&](Device& device) { *count = device.count; });
}
cudaError_t cudaGetDevice(int* number) {
  return ask([&](Device& /*device*/) { *number = std::max(Device::current, 0); });
}

cudaError_t cudaSetDevice(int number) {
  Device::current = number;
  return Device::call(
      [&](Device& device) { return number < device.count ? cudaSuccess : cudaErrorInvalidDevice; });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*number*/) {
  return ask([&](Device& device) {
    ++device.report.property_queries;
    *properties = {};
    std::ranges::copy(std::string_view("lsys virtual GPU"), properties->name);
    properties->major = device.architecture / 10;
    properties->minor = device.architecture % 10;
    properties->totalGlobalMem = device.memory_bytes;
    properties->multiProcessorCount = 1;
  });
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int /*number*/) {
  return ask([&](Device& device) {
    switch (attribute) {
      case cudaDevAttrMaxGridDimX:
        *value = INT32_MAX;
        break;
      case cudaDevAttrComputeCapabilityMajor:
        *value = device.architecture / 10;
        break;
      case cudaDevAttrComputeCapabilityMinor:
        *value = device.architecture % 10;
        break;
      case cudaDevAttrMultiProcessorCount:
      case cudaDevAttrMemoryPoolsSupported:
        *value = 1;
        break;
      case cudaDevAttrSingleToDoublePrecisionPerfRatio:
      case cudaDevAttrMemoryClockRate:
      case cudaDevAttrGlobalMemoryBusWidth:
        *value = 0;
        break;
      default:
        fault("the device's attribute {} is not known", static_cast<int>(attribute));
    }
  });
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* function) {
  return Device::call([&](Device& device) {
    const FatBinary& binary = registry().find(function).module->binary;
    *attributes = {};
    attributes->ptxVersion = binary.ptx_architecture;
    attributes->binaryVersion = device.architecture;
    return has_code_for(device, binary) ? cudaSuccess : cudaErrorNoKernelImageForDevice;
  });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks,
                                                                   const void* /*function*/,
                                                                   int /*threads*/,
                                                                   std::size_t /*shared_bytes*/,
                                                                   unsigned /*flags*/) {
  return act([&](Device& /*device*/) { *blocks = 1; });
}

// Streams and events.

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* handle, unsigned /*flags*/) {
  return act([&](Device& device) {
    const auto stream = std::make_shared<Stream>();
    stream->device = Device::current;
    device.streams[*handle = reinterpret_cast<cudaStream_t>(stream.get())] = stream;
  });
}

cudaError_t cudaStreamDestroy(cudaStream_t handle) {
  return act([&](Device& device) {
    device.stream(handle)->finish();
    device.streams.erase(handle);
  });
}

cudaError_t cudaStreamSynchronize(cudaStream_t handle) {
  return act([&](Device& device) {
    ++device.report.waits;
    device.stream(handle)->finish();
  });
}

cudaError_t cudaDeviceSynchronize() {
  return act([&](Device& device) { device.finish_all(); });
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned /*flags*/) {
  return act([&](Device& device) {
    device.issue(stream,
                 [awaited = device.event(event)](std::uint64_t /*operation*/) { awaited.reach(); });
  });
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* handle, unsigned flags) {
  return act([&](Device& device) {
    auto event = std::make_unique<Event>(Event{nullptr, 0, (flags & cudaEventDisableTiming) == 0});
    *handle = reinterpret_cast<cudaEvent_t>(event.get());
    device.events[*handle] = std::move(event);
  });
}

cudaError_t cudaEventDestroy(cudaEvent_t handle) {
  return act([&](Device& device) { device.events.erase(handle); });
}

cudaError_t cudaEventRecord(cudaEvent_t handle, cudaStream_t stream) {
  return act([&](Device& device) {
    Event& event = device.event(handle);
    event.stream = device.stream(stream);
    expect_current(*event.stream);
    event.position = event.stream->issued();
  });
}

cudaError_t cudaEventSynchronize(cudaEvent_t handle) {
  return act([&](Device& device) {
    ++device.report.waits;
    device.event(handle).reach();
  });
}

cudaError_t cudaEventQuery(cudaEvent_t handle) {
  return Device::call([&](Device& device) {
    return device.event(handle).has_come() ? cudaSuccess : cudaErrorNotReady;
  });
}

// It is no source of times, so none passes.
cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t start, cudaEvent_t end) {
  return act([&](Device& device) {
    for (const Event& event : {device.event(start), device.event(end)}) {
      if (!event.is_timed || !event.stream || !event.has_come())
        fault("a time is read from an event that has none yet");
    }
    *milliseconds = 0;
  });
}

}  // extern "C"
