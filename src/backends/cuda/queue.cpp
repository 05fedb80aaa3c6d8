#include "backends/cuda/queue.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <mutex>
#include <vector>

#include "kernels/base/wide_access.hpp"

namespace lsys {
namespace {

constexpr std::size_t kLeastPinned = std::size_t{1} << 20;

// How much of each kind of memory an idle queue keeps. It spares a batch of small jobs the driver's
// slow allocations.
constexpr std::size_t kKeptWhileIdle = std::size_t{32} << 20;

struct IdleQueues {
  std::mutex mutex;
  std::multimap<int, std::unique_ptr<CudaQueue>> by_device;
};

/// Never destroyed, since the runtime may be gone by then.
IdleQueues& idle_queues() {
  static IdleQueues& queues = *new IdleQueues;
  return queues;
}

/// Leaves a queue for the next engine, once its work has finished. A broken queue is dropped.
void put_aside(CudaQueue* queue, bool keeps_memory) {
  std::unique_ptr<CudaQueue> owned(queue);
  if (cudaStreamSynchronize(queue->passes()) != cudaSuccess ||
      cudaStreamSynchronize(queue->downloads()) != cudaSuccess)
    return;
  if (!keeps_memory) queue->trim();
  const std::lock_guard lock(idle_queues().mutex);
  idle_queues().by_device.emplace(queue->device(), std::move(owned));
}

}  // namespace

std::shared_ptr<CudaQueue> CudaQueue::lease(int device, bool keeps_memory) {
  int devices = 0;
  check_cuda(cudaGetDeviceCount(&devices), "count the devices");
  check_cuda(cudaSetDevice(device %= devices), "select a device");
  const std::lock_guard lock(idle_queues().mutex);
  auto idle = idle_queues().by_device.extract(device);
  return {idle ? idle.mapped().release() : new CudaQueue(device),
          [keeps_memory](CudaQueue* queue) { put_aside(queue, keeps_memory); }};
}

CudaQueue::CudaQueue(int device) : device_(device) {
  cudaMemPoolProps properties{};
  properties.allocType = cudaMemAllocationTypePinned;
  properties.location = {cudaMemLocationTypeDevice, device};
  cudaMemPool_t pool = nullptr;
  check_cuda(cudaMemPoolCreate(&pool, &properties), "create a memory pool");
  pool_.reset(pool, cudaMemPoolDestroy);
  std::uint64_t keep_all = UINT64_MAX;
  check_cuda(cudaMemPoolSetAttribute(pool, cudaMemPoolAttrReleaseThreshold, &keep_all),
             "set up a memory pool");
}

void* CudaQueue::allocate(std::size_t bytes) {
  void* address = nullptr;
  bytes += -bytes % kernels::kWideBytes;
  check_cuda(cudaMallocFromPoolAsync(&address, bytes, pool_.get(), passes()),
             "allocate device memory");
  return address;
}

void CudaQueue::release(void* address) noexcept { cudaFreeAsync(address, passes()); }

void* CudaQueue::allocate_pinned(std::size_t bytes) {
  auto block = std::find_if(pinned_.lower_bound(bytes), pinned_.end(),
                            [](const auto& one) { return one.second.is_free; });
  if (block == pinned_.end()) {
    std::erase_if(pinned_, [](const auto& one) { return one.second.is_free; });  // All too small.
    bytes = std::max(std::bit_ceil(bytes), kLeastPinned);
    void* address = nullptr;
    check_cuda(cudaMallocHost(&address, bytes), "allocate pinned memory");
    block = pinned_.emplace(bytes, PinnedBlock{{address, cudaFreeHost}, true});
  }
  block->second.is_free = false;
  return block->second.address.get();
}

void CudaQueue::trim() noexcept {
  cudaMemPoolTrimTo(pool_.get(), kKeptWhileIdle);
  std::size_t pinned = 0;
  std::erase_if(pinned_, [&](const auto& one) { return (pinned += one.first) > kKeptWhileIdle; });
}

void CudaQueue::release_pinned(void* address) noexcept {
  for (auto& [size, block] : pinned_) block.is_free |= block.address.get() == address;
}

}  // namespace lsys
