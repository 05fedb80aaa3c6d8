#include "backends/cuda/queue.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <mutex>
#include <utility>

#include "backends/cuda/pool.hpp"

namespace lsys {
namespace {

constexpr std::size_t kLeastPinned = std::size_t{1} << 20;
constexpr std::size_t kUploadStageBytes = std::size_t{4} << 20;

// Room for both download buffers of the next job, which take longer to pin than to fill.
constexpr std::size_t kPinnedWhileIdle = std::size_t{72} << 20;

struct IdleQueues {
  std::mutex mutex;
  std::multimap<int, std::unique_ptr<CudaQueue>> by_device;
};

/// Never destroyed, since the runtime may be gone by then.
IdleQueues& idle_queues() {
  static IdleQueues& queues = *new IdleQueues;
  return queues;
}

std::unique_ptr<CudaQueue> take_queue(int device) {
  const std::lock_guard lock(idle_queues().mutex);
  auto idle = idle_queues().by_device.extract(device);
  return idle ? std::move(idle.mapped()) : std::make_unique<CudaQueue>(device);
}

/// Leaves a queue for the next engine, once its work has finished. A broken queue is dropped.
void put_aside(std::unique_ptr<CudaQueue> queue, bool keeps_memory) {
  try {
    queue->passes().finish();
    queue->downloads().finish();
  } catch (const Error&) {
    return;
  }
  if (!keeps_memory) queue->trim_pinned();
  const int device = queue->passes().device;
  const std::lock_guard lock(idle_queues().mutex);
  idle_queues().by_device.emplace(device, std::move(queue));
}

}  // namespace

std::shared_ptr<CudaQueue> CudaQueue::lease(int device, bool keeps_memory) {
  CudaPool& pool = CudaPool::of(device);
  std::unique_ptr<CudaQueue> queue = take_queue(device);
  pool.enter();
  return {queue.release(), [&pool, keeps_memory](CudaQueue* leased) {
            put_aside(std::unique_ptr<CudaQueue>(leased), keeps_memory);
            pool.leave(keeps_memory);
          }};
}

void CudaQueue::upload(void* to, const void* from, std::size_t bytes) {
  for (std::size_t done = 0; done < bytes;) {
    UploadStage& stage = stages_[0];
    if (stage.filled == kUploadStageBytes) {
      stage.read.emplace(passes_);
      stage.filled = 0;
      std::swap(stage, stages_[1]);
    }
    if (stage.read) std::exchange(stage.read, std::nullopt)->wait();
    if (!stage.address) stage.address = pin(kUploadStageBytes);
    const std::size_t size = std::min(bytes - done, kUploadStageBytes - stage.filled);
    void* const staged = std::memcpy(static_cast<std::byte*>(stage.address.get()) + stage.filled,
                                     static_cast<const std::byte*>(from) + done, size);
    passes_.copy(static_cast<std::byte*>(to) + done, staged, size, cudaMemcpyHostToDevice);
    constexpr std::size_t kAlignment = 256;
    stage.filled += size + -size % kAlignment;
    done += size;
  }
}

std::shared_ptr<void> CudaQueue::pin(std::size_t bytes) const {
  const OnDevice current(passes_.device);
  void* address = nullptr;
  check_cuda(cudaMallocHost(&address, bytes), "allocate pinned memory");
  return {address, [device = passes_.device](void* block) {
            const OnDevice own(device);
            cudaFreeHost(block);
          }};
}

void* CudaQueue::allocate_pinned(std::size_t bytes) {
  auto block = std::find_if(pinned_.lower_bound(bytes), pinned_.end(),
                            [](const auto& one) { return one.second.is_free; });
  if (block == pinned_.end()) {
    std::erase_if(pinned_, [](const auto& one) { return one.second.is_free; });  // All too small.
    bytes = std::max(std::bit_ceil(bytes), kLeastPinned);
    block = pinned_.emplace(bytes, PinnedBlock{pin(bytes), true});
  }
  block->second.is_free = false;
  return block->second.address.get();
}

void CudaQueue::release_pinned(void* address) noexcept {
  for (auto& [size, block] : pinned_) block.is_free |= block.address.get() == address;
}

void CudaQueue::trim_pinned() noexcept {
  std::size_t pinned = 0;
  std::erase_if(pinned_, [&](const auto& one) { return (pinned += one.first) > kPinnedWhileIdle; });
}

}  // namespace lsys
