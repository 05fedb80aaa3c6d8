#include "virtual_gpu/device/device.hpp"

#include <cstdlib>
#include <fstream>

#include "virtual_gpu/device/kernels.hpp"
#include "virtual_gpu/fault.hpp"

namespace lsys::vgpu {
namespace {

std::uint64_t setting(const char* variable, std::uint64_t fallback) {
  const char* const text = std::getenv(variable);
  return text != nullptr ? std::stoull(text) : fallback;
}

void write_report() {
  if (const char* const path = std::getenv("LSYS_GPU_REPORT"))
    std::ofstream(path) << current_report().as_json();
}

// Even a program that never calls the runtime writes one.
[[maybe_unused]] const int kReportsAtExit = std::atexit(write_report);

}  // namespace

thread_local int Device::current = kNone;
thread_local cudaError_t Device::last_error = cudaSuccess;

Device::Device()
    : count(static_cast<int>(setting("LSYS_GPU_COUNT", 1))),
      architecture(static_cast<int>(setting("LSYS_GPU_ARCHITECTURE", 75))),
      memory_bytes(setting("LSYS_GPU_MEGABYTES", 8192) << 20),
      window_device(static_cast<int>(setting("LSYS_GPU_WINDOW", 0))),
      driver_version(static_cast<int>(setting("LSYS_GPU_DRIVER", CUDART_VERSION))),
      scheduler(setting("LSYS_GPU_SEED", 0)) {
  // A caller of the library may name these. lsys's own streams never wait for them.
  for (cudaStream_t handle : {cudaStreamLegacy, cudaStreamPerThread})
    streams[handle] = std::make_shared<Stream>();
  const char* const failure = std::getenv("LSYS_GPU_FAIL");
  if (failure == nullptr) return;
  failure_ = failure;
  if (const std::size_t colon = failure_.find(':'); colon != std::string::npos) {
    calls_until_failure_ = std::stoull(failure_.substr(colon + 1));
    failure_.resize(colon);
  }
}

std::size_t Device::held_bytes() const {
  std::size_t bytes = report.held_bytes;
  for (const Pool& pool : pools) bytes += pool.reserved;
  return bytes;
}

bool Device::fails(std::string_view kind) {
  if (kind != failure_) return false;
  if (calls_until_failure_ > 0) --calls_until_failure_;
  return calls_until_failure_ == 0;
}

const std::shared_ptr<Stream>& Device::stream(cudaStream_t handle) {
  const auto found = streams.find(handle);
  if (found == streams.end()) fault("a call names the default stream, or one that does not exist");
  return found->second;
}

Event& Device::event(cudaEvent_t handle) {
  const auto found = events.find(handle);
  if (found == events.end()) fault("a call names an event that does not exist");
  return *found->second;
}

std::uint64_t Device::issue(cudaStream_t handle, std::function<void(std::uint64_t)> operation) {
  stream(handle)->pending.emplace_back(
      [operation = std::move(operation), number = ++operations_] { operation(number); });
  return operations_;
}

void Device::finish_all() {
  ++report.waits;
  for (const auto& [handle, one] : streams) one->finish();
}

cudaError_t Device::call(const std::function<cudaError_t(Device&)>& body, bool asks) {
  // They outlive every destructor that may still call.
  static std::mutex& mutex = *new std::mutex;
  static Device& device = *new Device;
  const std::lock_guard lock(mutex);
  if (!asks) {
    if (current == kNone) current = 0;
    device.report.opened_devices.insert(current);
    device.is_lost_ |= device.fails("device");
  }
  const cudaError_t status = device.is_lost_ && !asks ? cudaErrorLaunchTimeout : body(device);
  if (status != cudaSuccess && status != cudaErrorNotReady) last_error = status;
  return status;
}

cudaError_t act(const std::function<void(Device&)>& body) {
  return Device::call([&](Device& device) {
    body(device);
    return cudaSuccess;
  });
}

Report current_report() {
  Report report;
  Device::call(
      [&](Device& device) {
        report = device.report;
        report.held_bytes = device.held_bytes();
        for (const auto& [function, kernel] : registry().kernels) {
          const std::string name = readable_name(kernel.name);
          if (!report.kernels.contains(name)) report.idle_kernels.insert(name);
        }
        return cudaSuccess;
      },
      /*asks=*/true);
  return report;
}

}  // namespace lsys::vgpu
