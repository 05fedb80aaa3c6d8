// Every line of the engine that only a GPU can run.
#include <cuda_runtime.h>
#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/scan.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "backends/backend_base.hpp"
#include "backends/pipeline.hpp"

namespace lsys {
namespace {

void check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // Clears it, or the next launch would report it again.
  const char* const way_out = status == cudaErrorMemoryAllocation
                                  ? "; lower --memory, or use --backend cpu"
                                  : "; --backend cpu does without the GPU";
  throw Error(std::string("CUDA failed to ") + action + ": " + cudaGetErrorString(status) +
              way_out);
}

using Event = std::shared_ptr<CUevent_st>;
using Stream = std::shared_ptr<CUstream_st>;

// Their destructors ignore the status: any fault has surfaced at an earlier wait.

Stream make_stream() {
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "create a stream");
  return {stream, cudaStreamDestroy};
}

Event record_event(cudaStream_t stream, unsigned flags) {
  cudaEvent_t handle = nullptr;
  check(cudaEventCreateWithFlags(&handle, flags), "create an event");
  const Event event(handle, cudaEventDestroy);
  check(cudaEventRecord(handle, stream), "record an event");
  return event;
}

/// Owns the stream that orders one engine's passes, and a second for downloads beside them.
class CudaMemory final : public kernels::Memory {
 public:
  /// With `timed`, downloads stay on the first stream, so that its events can time them.
  CudaMemory(std::size_t budget, bool timed)
      : Memory(budget, false), downloads_(timed ? passes_ : make_stream()) {}

  void* stream() const override { return stream_; }
  cudaStream_t queue() const { return stream_; }

  // A copy from pageable memory returns once the source has been staged.
  void upload(void* to, const void* from, std::size_t bytes) override {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyHostToDevice, stream_), "upload");
  }

  void download(void* to, const void* from, std::size_t bytes) override {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, stream_), "download");
    check(cudaStreamSynchronize(stream_), "finish a pass");
  }

  std::function<void()> start_download(void* to, const void* from, std::size_t bytes) override {
    check(
        cudaStreamWaitEvent(downloads_.get(), record_event(stream_, cudaEventDisableTiming).get()),
        "order a download");
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, downloads_.get()), "download");
    return [arrived = record_event(downloads_.get(), cudaEventDisableTiming)] {
      check(cudaEventSynchronize(arrived.get()), "finish a download");
    };
  }

  void copy(void* to, const void* from, std::size_t bytes) override {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToDevice, stream_), "copy");
  }

  void zero(void* to, std::size_t bytes) override {
    check(cudaMemsetAsync(to, 0, bytes, stream_), "clear memory");
  }

 private:
  void* acquire(std::size_t bytes, kernels::Location location) override {
    void* address = nullptr;
    if (location != kernels::Location::host) {
      check(cudaMalloc(&address, bytes), "allocate device memory");
    } else {
      check(cudaMallocHost(&address, bytes), "allocate pinned memory");
    }
    return address;
  }

  void give_back(void* address, std::size_t /*bytes*/,
                 kernels::Location location) noexcept override {
    cudaStreamSynchronize(stream_);  // Work in flight may still use it.
    cudaStreamSynchronize(downloads_.get());
    if (location != kernels::Location::host) {
      cudaFree(address);
    } else {
      cudaFreeHost(address);
    }
  }

  Stream passes_ = make_stream();
  Stream downloads_;
  cudaStream_t stream_ = passes_.get();
};

/// Times stages with events, so that the host need not wait between them.
class CudaClock final : public StageClock {
 public:
  CudaClock(cudaStream_t stream, bool enabled) : stream_(stream), enabled_(enabled) {}

 private:
  struct Mark {
    Event event;
    Stage ended;
  };

  void mark(Stage ended) override {
    if (!enabled_) return;
    marks_.push_back({record_event(stream_, cudaEventDefault), ended});
    if (marks_.size() >= 1024) settle();
  }

  void settle() override {
    if (marks_.empty()) return;
    check(cudaEventSynchronize(marks_.back().event.get()), "wait for an event");
    for (std::size_t i = 1; i < marks_.size(); ++i) {
      float milliseconds = 0;
      check(cudaEventElapsedTime(&milliseconds, marks_[i - 1].event.get(), marks_[i].event.get()),
            "read an event");
      charge(marks_[i].ended, milliseconds / 1000.0);
    }
    marks_.erase(marks_.begin(), marks_.end() - 1);
  }

  cudaStream_t stream_;
  bool enabled_;
  std::vector<Mark> marks_;
};

/// Thrust's temporary storage, kept from scan to scan. A scan asks for one block, and the stream
/// orders its uses.
struct ScanScratch {
  using value_type = char;

  kernels::Buffer<char> buffer;

  char* allocate(std::ptrdiff_t bytes) {
    return buffer.resize(static_cast<std::size_t>(bytes)).address();
  }
  void deallocate(char* /*address*/, std::size_t /*bytes*/) {}
};

/// The budget, or what the card has free if that is less.
EngineSettings fit_to_device(EngineSettings settings) {
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "query the device's memory");
  settings.memory = std::min(settings.memory, std::max<std::size_t>(free / 8 * 7, 1 << 20));
  return settings;
}

__global__ void probe() {}

}  // namespace

class CudaBackend : public BackendBase {
 public:
  static constexpr bool kIsCpu = false;

  explicit CudaBackend(const EngineSettings& settings)
      : BackendBase(settings, kGpuSizes),
        memory_(settings.memory, settings.tuning.timed),
        clock_(memory_.queue(), settings.tuning.timed) {}

  kernels::Memory& memory() { return memory_; }
  StageClock& clock() { return clock_; }

  template <class Work>
  void for_each(std::size_t count, std::size_t /*weight*/, const Work& work) {
    const thrust::counting_iterator<std::size_t> first(0);
    launch([&] {
      thrust::for_each_n(thrust::cuda::par_nosync.on(memory_.queue()), first, count, work);
    });
  }

  template <class Value, class Combine>
  void inclusive_scan(kernels::DeviceSpan<Value> values, Combine combine) {
    Value* const first = values.address();
    launch([&] {
      thrust::inclusive_scan(thrust::cuda::par_nosync(scratch_).on(memory_.queue()), first,
                             first + values.size(), first, combine);
    });
  }

 private:
  template <class Launch>
  void launch(const Launch& algorithm) {
    check_stop();
    try {
      algorithm();
    } catch (const thrust::system_error& error) {
      check(static_cast<cudaError_t>(error.code().value()), "launch a pass");
      throw;
    }
  }

  CudaMemory memory_;
  CudaClock clock_;
  ScanScratch scratch_{kernels::Buffer<char>(memory_)};
};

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
  status = cudaFuncGetAttributes(&attributes, probe);  // Fails if this build has no code for it.
  if (status != cudaSuccess) return unusable(name + ": " + cudaGetErrorString(status));
  return {true, name + ", " + std::to_string(properties.totalGlobalMem >> 20) + " MiB"};
}

std::unique_ptr<Engine> make_cuda_engine(const EngineSettings& settings) {
  if (settings.tuning.device) {
    int devices = 0;
    check(cudaGetDeviceCount(&devices), "count the devices");
    check(cudaSetDevice(*settings.tuning.device % devices), "select a device");
  }
  return std::make_unique<Pipeline<CudaBackend>>(fit_to_device(settings));
}

}  // namespace lsys
