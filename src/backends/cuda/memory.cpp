#include "backends/cuda/memory.hpp"

#include <utility>

#include "backends/cuda/queue.hpp"

namespace lsys {

CudaMemory::CudaMemory(const EngineSettings& settings)
    : Memory(settings.memory, /*shared=*/false),
      queue_(CudaQueue::lease(settings.tuning.device(), settings.reserves)),
      stream_(queue_->passes()),
      // The events that time the stages see only the first stream.
      downloads_(settings.tuning.timed ? stream_ : queue_->downloads()) {
  if (!settings.reserves) return;
  try {
    queue_->release(queue_->allocate(settings.memory));
  } catch (const DeviceError&) {
    return;  // The work may need far less than that.
  }
}

// A copy from pageable memory returns once the source has been staged.
void CudaMemory::upload(void* to, const void* from, std::size_t bytes) {
  check_cuda(cudaMemcpyAsync(to, from, bytes, cudaMemcpyHostToDevice, stream_), "upload");
}

void CudaMemory::download(void* to, const void* from, std::size_t bytes) {
  check_cuda(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, stream_), "download");
  check_cuda(cudaStreamSynchronize(stream_), "finish a pass");
}

std::function<void()> CudaMemory::start_download(void* to, const void* from, std::size_t bytes) {
  check_cuda(cudaStreamWaitEvent(downloads_, record_event(stream_, cudaEventDisableTiming).get()),
             "order a download");
  check_cuda(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, downloads_), "download");
  last_download_ = record_event(downloads_, cudaEventDisableTiming);
  return [arrived = last_download_, device = queue_->device()] {
    check_cuda(cudaSetDevice(device),
               "select a device");  // Else a new thread would open the first.
    wait_for(arrived, "finish a download");
  };
}

void CudaMemory::copy(void* to, const void* from, std::size_t bytes) {
  check_cuda(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToDevice, stream_), "copy");
}

void CudaMemory::zero(void* to, std::size_t bytes) {
  check_cuda(cudaMemsetAsync(to, 0, bytes, stream_), "clear memory");
}

void* CudaMemory::acquire(std::size_t bytes, kernels::Location location) {
  return location == kernels::Location::host ? queue_->allocate_pinned(bytes)
                                             : queue_->allocate(bytes);
}

void CudaMemory::give_back(void* address, std::size_t /*bytes*/,
                           kernels::Location location) noexcept {
  if (location == kernels::Location::host) return queue_->release_pinned(address);
  // After an exception, a download may still be reading it.
  if (last_download_) cudaStreamWaitEvent(stream_, std::exchange(last_download_, nullptr).get());
  queue_->release(address);
}

}  // namespace lsys
