#include "backends/cuda/memory.hpp"

#include <algorithm>
#include <utility>

#include "backends/cuda/pool.hpp"
#include "backends/cuda/queue.hpp"

namespace lsys {
namespace {

int device_of(const Tuning& tuning) {
  int devices = 0;
  check_cuda(cudaGetDeviceCount(&devices), "count the devices");
  return tuning.device() % devices;
}

}  // namespace

CudaMemory::CudaMemory(const EngineSettings& settings)
    : Memory(settings.memory, /*shared=*/false),
      queue_(CudaQueue::lease(device_of(settings.tuning), settings.reserves)),
      passes_(queue_->passes()),
      pool_(CudaPool::of(passes_.device)) {
  if (!settings.follows_free_memory) limit_ = settings.memory;
  if (!settings.reserves) return;
  // If the card has less than that, the work may still fit.
  if (void* const all = pool_.allocate(settings.memory, passes_.handle))
    pool_.release(all, passes_.handle);
}

std::size_t CudaMemory::limit() {
  // The rest is for the caller's arrays, the driver and other programs.
  if (!limit_) limit_ = (used() + pool_.free_bytes()) / 4 * 3;
  return *limit_;
}

void CudaMemory::upload(void* to, const void* from, std::size_t bytes) {
  queue_->upload(to, from, bytes);
}

void CudaMemory::download(void* to, const void* from, std::size_t bytes) {
  passes_.copy(to, from, bytes, cudaMemcpyDeviceToHost);
  passes_.finish();
}

std::function<void()> CudaMemory::start_download(void* to, const void* from, std::size_t bytes) {
  const CudaStream downloads = queue_->downloads();
  CudaEvent(passes_).order_before(downloads.handle);
  downloads.copy(to, from, bytes, cudaMemcpyDeviceToHost);
  return [arrived = last_download_.emplace(downloads)] { arrived.wait(); };
}

void CudaMemory::copy(void* to, const void* from, std::size_t bytes) {
  passes_.copy(to, from, bytes, cudaMemcpyDeviceToDevice);
}

void CudaMemory::zero(void* to, std::size_t bytes) {
  const OnDevice current(passes_.device);
  check_cuda(cudaMemsetAsync(to, 0, bytes, passes_.handle), "clear memory");
}

void* CudaMemory::acquire(std::size_t bytes, kernels::Location location) {
  if (location == kernels::Location::host) return queue_->allocate_pinned(bytes);
  void* const address = pool_.allocate(bytes, passes_.handle);
  if (address == nullptr) check_cuda(cudaErrorMemoryAllocation, "allocate device memory");
  return address;
}

void CudaMemory::give_back(void* address, std::size_t bytes, kernels::Location location) noexcept {
  if (location == kernels::Location::host) return queue_->release_pinned(address);
  try {
    // After an exception, a download may still be reading it.
    if (last_download_) std::exchange(last_download_, std::nullopt)->order_before(passes_.handle);
    pool_.release(address, passes_.handle);
  } catch (const Error&) {
    pool_.retire(address, bytes);
  }
}

}  // namespace lsys
