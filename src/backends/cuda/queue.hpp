#pragma once

#include <cstddef>
#include <map>
#include <memory>

#include "backends/cuda/runtime.hpp"

namespace lsys {

/// The streams and the memory that one engine works with. They are slow to get, so an engine that
/// ends leaves them to the next.
class CudaQueue {
 public:
  /// Makes the device current on this thread. `device` counts modulo their number. When the
  /// lease ends, all but a little of its memory goes back to the driver, unless it `keeps_memory`.
  static std::shared_ptr<CudaQueue> lease(int device, bool keeps_memory);

  explicit CudaQueue(int device);

  int device() const { return device_; }
  cudaStream_t passes() const { return passes_.get(); }
  CudaStream share_passes() const { return passes_; }
  cudaStream_t downloads() const { return downloads_.get(); }

  // Device memory comes and goes in the order of the passes, with no wait.
  void* allocate(std::size_t bytes);
  void release(void* address) noexcept;

  void* allocate_pinned(std::size_t bytes);
  void release_pinned(void* address) noexcept;

  /// Gives spare memory back to the driver. None of the queue's memory may be in use.
  void trim() noexcept;

 private:
  struct PinnedBlock {
    std::shared_ptr<void> address;
    bool is_free;
  };

  int device_;
  CudaStream passes_ = make_stream();
  CudaStream downloads_ = make_stream();
  std::shared_ptr<CUmemPoolHandle_st> pool_;
  std::multimap<std::size_t, PinnedBlock> pinned_;  // By size.
};

}  // namespace lsys
