// The runtime's calls that allocate, free and copy memory.
#include <cuda_runtime_api.h>

#include <algorithm>
#include <cstring>
#include <vector>

#include "virtual_gpu/device/device.hpp"
#include "virtual_gpu/fault.hpp"

namespace lsys::vgpu {
namespace {

std::byte* device_bytes(Device& device, const void* pointer, std::size_t bytes,
                        std::uint64_t operation, bool writes) {
  const auto address = reinterpret_cast<std::uint64_t>(pointer);
  Allocation* const allocation = device.memory.find(address, bytes);
  if (allocation == nullptr)
    fault("a copy or fill of {} bytes at {} is out of bounds", bytes, pointer);
  allocation->note_use(operation, writes);
  return allocation->at(address);
}

void issue_upload(Device& device, void* to, const void* from, std::size_t bytes,
                  cudaStream_t stream) {
  const bool is_pinned = device.memory.is_pinned(from, bytes);
  if (!is_pinned) ++device.report.pageable_uploads;
  // A pageable source may change as soon as the call returns, and a pinned one may not.
  std::vector<std::byte> staged(bytes);
  std::memcpy(staged.data(), from, bytes);
  device.issue(stream, [=, &device, staged = std::move(staged)](std::uint64_t operation) {
    if (is_pinned && std::memcmp(from, staged.data(), bytes) != 0)
      fault("the host changed pinned memory without waiting for its copy");
    std::memcpy(device_bytes(device, to, bytes, operation, true), staged.data(), bytes);
  });
}

void issue_download(Device& device, void* to, const void* from, std::size_t bytes,
                    cudaStream_t stream) {
  device.report.downloaded_bytes += bytes;
  const bool is_pinned = device.memory.is_pinned(to, bytes);
  if (is_pinned) device.memory.begin_download(to);
  device.issue(stream, [=, &device](std::uint64_t operation) {
    std::byte* const source = device_bytes(device, from, bytes, operation, false);
    if (!is_pinned) return static_cast<void>(std::memcpy(to, source, bytes));
    if (device.last_launch > operation) device.report.overlapped_bytes += bytes;
    if (device.fails("bits")) source[bytes - 1] ^= std::byte{1};
    device.memory.finish_download(to, source, bytes);
  });
}

void issue_device_copy(Device& device, void* to, const void* from, std::size_t bytes,
                       cudaStream_t stream) {
  const auto apart = reinterpret_cast<std::uint64_t>(to) - reinterpret_cast<std::uint64_t>(from);
  if (std::min(apart, -apart) < bytes) fault("a copy of {} bytes overlaps itself", bytes);
  device.issue(stream, [=, &device](std::uint64_t operation) {
    const void* const source = device_bytes(device, from, bytes, operation, false);
    std::memcpy(device_bytes(device, to, bytes, operation, true), source, bytes);
  });
}

/// Returns whether the memory was a pool's.
bool return_to_pool(Device& device, void* address) {
  const auto block = device.pool_blocks.extract(address);
  if (!block) return false;
  const auto [pool, bytes] = block.mapped();
  pool->used -= bytes;
  pool->reserved = std::max(pool->used, std::min(pool->reserved, pool->kept));
  return true;
}

Pool& pool_of(cudaMemPool_t handle) { return *reinterpret_cast<Pool*>(handle); }

}  // namespace
}  // namespace lsys::vgpu

using namespace lsys::vgpu;

extern "C" {

cudaError_t cudaMalloc(void** address, std::size_t bytes) {
  return Device::call([&](Device& device) {
    if (device.fails("memory") || bytes > device.memory_bytes) return cudaErrorMemoryAllocation;
    ++device.report.allocations;
    device.report.held_bytes += bytes;
    *address = std::bit_cast<void*>(device.memory.allocate(bytes).address);
    return cudaSuccess;
  });
}

// A card may wait for its streams here, but need not.
cudaError_t cudaFree(void* pointer) {
  return act([&](Device& device) {
    const auto address = reinterpret_cast<std::uint64_t>(pointer);
    const Allocation* const array = device.memory.find(address, 1);
    if (!return_to_pool(device, pointer) && array != nullptr)
      device.report.held_bytes -= array->size;
    device.memory.release(address);
  });
}

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  return act([&](Device& device) {
    *total = device.memory_bytes;
    *free = *total - std::min(device.held_bytes(), *total);
  });
}

cudaError_t cudaMallocHost(void** address, std::size_t bytes) {
  return Device::call([&](Device& device) {
    if (device.fails("memory")) return cudaErrorMemoryAllocation;
    ++device.report.allocations;
    *address = device.memory.allocate_pinned(bytes);
    return cudaSuccess;
  });
}

cudaError_t cudaMemPoolCreate(cudaMemPool_t* handle, const cudaMemPoolProps* /*properties*/) {
  return act([&](Device& device) {
    *handle = reinterpret_cast<cudaMemPool_t>(&device.pools.emplace_back());
  });
}

cudaError_t cudaMemPoolTrimTo(cudaMemPool_t handle, std::size_t kept) {
  return act([&](Device& /*device*/) {
    Pool& pool = pool_of(handle);
    pool.reserved = std::max(pool.used, std::min(pool.reserved, kept));
  });
}

cudaError_t cudaMemPoolSetAttribute(cudaMemPool_t handle, cudaMemPoolAttr attribute, void* value) {
  if (attribute != cudaMemPoolAttrReleaseThreshold)
    fault("a pool's attribute {} is not known", static_cast<int>(attribute));
  return act(
      [&](Device& /*device*/) { pool_of(handle).kept = *static_cast<std::uint64_t*>(value); });
}

cudaError_t cudaMemPoolGetAttribute(cudaMemPool_t handle, cudaMemPoolAttr attribute, void* value) {
  if (attribute != cudaMemPoolAttrReservedMemCurrent && attribute != cudaMemPoolAttrUsedMemCurrent)
    fault("a pool's attribute {} is not known", static_cast<int>(attribute));
  return act([&](Device& /*device*/) {
    const Pool& pool = pool_of(handle);
    *static_cast<std::uint64_t*>(value) =
        attribute == cudaMemPoolAttrUsedMemCurrent ? pool.used : pool.reserved;
  });
}

cudaError_t cudaMallocFromPoolAsync(void** address, std::size_t bytes, cudaMemPool_t handle,
                                    cudaStream_t stream) {
  return Device::call([&](Device& device) {
    device.stream(stream);
    Pool& pool = pool_of(handle);
    if (device.fails("memory") || bytes > device.memory_bytes - pool.used)
      return cudaErrorMemoryAllocation;
    pool.used += bytes;
    if (pool.used > pool.reserved) ++device.report.allocations;
    pool.reserved = std::max(pool.reserved, pool.used);
    *address = std::bit_cast<void*>(device.memory.allocate(bytes).address);
    device.pool_blocks[*address] = {&pool, bytes};
    return cudaSuccess;
  });
}

cudaError_t cudaFreeAsync(void* address, cudaStream_t stream) {
  return act([&](Device& device) {
    return_to_pool(device, address);
    device.issue(stream, [=, &device](std::uint64_t /*operation*/) {
      device.memory.release(reinterpret_cast<std::uint64_t>(address));
    });
  });
}

cudaError_t cudaFreeHost(void* address) {
  return act([&](Device& device) {
    device.finish_all();
    device.memory.release_pinned(address);
  });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  return act([&](Device& device) {
    if (bytes == 0) return;
    if (device.memory.is_device_address(to) == (kind == cudaMemcpyDeviceToHost) ||
        device.memory.is_device_address(from) == (kind == cudaMemcpyHostToDevice))
      fault("a copy does not go the way that it says");
    const auto issue = kind == cudaMemcpyHostToDevice   ? issue_upload
                       : kind == cudaMemcpyDeviceToHost ? issue_download
                                                        : issue_device_copy;
    issue(device, to, from, bytes, stream);
  });
}

cudaError_t cudaMemsetAsync(void* to, int value, std::size_t bytes, cudaStream_t stream) {
  return act([&](Device& device) {
    device.issue(stream, [=, &device](std::uint64_t operation) {
      std::memset(device_bytes(device, to, bytes, operation, true), value, bytes);
    });
  });
}

}  // extern "C"
