#pragma once

#include <cstddef>
#include <mutex>
#include <vector>

#include "backends/cuda/runtime.hpp"

namespace lsys {

/// The device memory that lsys holds on one card, for all engines and all arrays there. Memory that
/// is given back serves later requests, with no call of the driver. Any thread may use it.
class CudaPool {
 public:
  /// The first call opens the card. A pool is never destroyed, since the runtime may end first.
  static CudaPool& of(int device);

  /// Null if the card is full. The memory may be used in the order of `stream`, with no wait.
  void* allocate(std::size_t bytes, cudaStream_t stream);
  /// Gives back memory that only `stream` still uses.
  void release(void* address, cudaStream_t stream) const noexcept;
  /// Gives back memory that any stream may still use. It is set aside until a wait for the whole
  /// card, and one such wait serves many arrays.
  void retire(void* address, std::size_t bytes) noexcept;

  /// What could be allocated now: the card's free memory, and the pool's spare memory.
  std::size_t free_bytes() const;

  // An engine enters and leaves. While there is none, all but a little of the spare memory goes
  // back to the driver, unless the last one asked to keep it.
  void enter();
  void leave(bool keeps_memory) noexcept;

 private:
  explicit CudaPool(int device);

  void reclaim_retired() noexcept;
  void tidy() noexcept;

  int device_;
  cudaMemPool_t handle_ = nullptr;
  std::size_t card_bytes_ = 0;

  std::mutex mutex_;  // For what follows.
  std::vector<void*> retired_;
  std::size_t retired_bytes_ = 0;
  unsigned engines_ = 0;
  bool keeps_memory_ = false;
};

}  // namespace lsys
