#pragma once

#include <functional>

#include "backends/cuda/runtime.hpp"
#include "kernels/base/memory.hpp"

namespace lsys {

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
    check_cuda(cudaMemcpyAsync(to, from, bytes, cudaMemcpyHostToDevice, stream_), "upload");
  }

  void download(void* to, const void* from, std::size_t bytes) override {
    check_cuda(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, stream_), "download");
    check_cuda(cudaStreamSynchronize(stream_), "finish a pass");
  }

  std::function<void()> start_download(void* to, const void* from, std::size_t bytes) override {
    check_cuda(
        cudaStreamWaitEvent(downloads_.get(), record_event(stream_, cudaEventDisableTiming).get()),
        "order a download");
    check_cuda(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, downloads_.get()),
               "download");
    return [arrived = record_event(downloads_.get(), cudaEventDisableTiming)] {
      check_cuda(cudaEventSynchronize(arrived.get()), "finish a download");
    };
  }

  void copy(void* to, const void* from, std::size_t bytes) override {
    check_cuda(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToDevice, stream_), "copy");
  }

  void zero(void* to, std::size_t bytes) override {
    check_cuda(cudaMemsetAsync(to, 0, bytes, stream_), "clear memory");
  }

 private:
  void* acquire(std::size_t bytes, kernels::Location location) override {
    void* address = nullptr;
    if (location != kernels::Location::host) {
      check_cuda(cudaMalloc(&address, bytes), "allocate device memory");
    } else {
      check_cuda(cudaMallocHost(&address, bytes), "allocate pinned memory");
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

  CudaStream passes_ = make_stream();
  CudaStream downloads_;
  cudaStream_t stream_ = passes_.get();
};

}  // namespace lsys
