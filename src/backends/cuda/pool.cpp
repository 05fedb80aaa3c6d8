#include "backends/cuda/pool.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <utility>

#include "kernels/base/wide_access.hpp"

namespace lsys {
namespace {

// It spares a batch of small jobs the driver's slow allocations.
constexpr std::size_t kKeptWhileIdle = std::size_t{32} << 20;

// Retired arrays are reclaimed when there are this many, or they take this share of the card.
constexpr std::size_t kMostRetiredArrays = 16;
constexpr std::size_t kCardPerRetiredByte = 16;

}  // namespace

CudaPool& CudaPool::of(int device) {
  static std::mutex& mutex = *new std::mutex;
  static auto& pools = *new std::map<int, CudaPool*>;
  const std::lock_guard lock(mutex);
  CudaPool*& pool = pools[device];
  if (pool == nullptr) pool = new CudaPool(device);
  return *pool;
}

CudaPool::CudaPool(int device) : device_(device) {
  const OnDevice current(device);
  check_cuda(cudaSetDevice(device), "open the device");
  std::size_t free = 0;
  check_cuda(cudaMemGetInfo(&free, &card_bytes_), "measure the device's memory");
  cudaMemPoolProps properties{};
  properties.allocType = cudaMemAllocationTypePinned;
  properties.location = {cudaMemLocationTypeDevice, device};
  check_cuda(cudaMemPoolCreate(&handle_, &properties), "create a memory pool");
  std::uint64_t keep_all = UINT64_MAX;
  check_cuda(cudaMemPoolSetAttribute(handle_, cudaMemPoolAttrReleaseThreshold, &keep_all),
             "set up a memory pool");
}

void* CudaPool::allocate(std::size_t bytes, cudaStream_t stream) {
  const OnDevice current(device_);
  bytes += -bytes % kernels::kWideBytes;
  for (const bool is_last_try : {false, true}) {
    if (is_last_try) reclaim_retired();
    void* address = nullptr;
    const cudaError_t status = cudaMallocFromPoolAsync(&address, bytes, handle_, stream);
    if (status != cudaErrorMemoryAllocation) {
      check_cuda(status, "allocate device memory");
      return address;
    }
    cudaGetLastError();
  }
  return nullptr;
}

void CudaPool::release(void* address, cudaStream_t stream) const noexcept {
  const OnDevice current(device_);
  cudaFreeAsync(address, stream);
}

void CudaPool::retire(void* address, std::size_t bytes) noexcept {
  {
    const std::lock_guard lock(mutex_);
    retired_.push_back(address);
    retired_bytes_ += bytes;
  }
  tidy();
}

std::size_t CudaPool::free_bytes() const {
  const OnDevice current(device_);
  const char* const action = "measure the device's memory";
  std::size_t free = 0;
  std::size_t total = 0;
  std::uint64_t reserved = 0;
  std::uint64_t used = 0;
  check_cuda(cudaMemGetInfo(&free, &total), action);
  check_cuda(cudaMemPoolGetAttribute(handle_, cudaMemPoolAttrReservedMemCurrent, &reserved),
             action);
  check_cuda(cudaMemPoolGetAttribute(handle_, cudaMemPoolAttrUsedMemCurrent, &used), action);
  return free + std::max(reserved, used) - used;  // Another thread may allocate in between.
}

void CudaPool::enter() {
  const std::lock_guard lock(mutex_);
  ++engines_;
}

void CudaPool::leave(bool keeps_memory) noexcept {
  {
    const std::lock_guard lock(mutex_);
    --engines_;
    keeps_memory_ = keeps_memory;
  }
  tidy();
}

void CudaPool::tidy() noexcept {
  std::unique_lock lock(mutex_);
  const bool is_idle = engines_ == 0 && !keeps_memory_;
  const bool has_too_much_retired =
      retired_.size() >= kMostRetiredArrays ||
      retired_bytes_ > (is_idle ? kKeptWhileIdle : card_bytes_ / kCardPerRetiredByte);
  lock.unlock();
  if (has_too_much_retired) reclaim_retired();
  if (!is_idle) return;
  const OnDevice current(device_);
  cudaMemPoolTrimTo(handle_, kKeptWhileIdle);
}

void CudaPool::reclaim_retired() noexcept {
  std::unique_lock lock(mutex_);
  const std::vector<void*> arrays = std::exchange(retired_, {});
  retired_bytes_ = 0;
  lock.unlock();
  if (arrays.empty()) return;
  const OnDevice current(device_);
  cudaDeviceSynchronize();
  for (void* const array : arrays) cudaFree(array);  // For a pool's memory, this does not wait.
}

}  // namespace lsys
