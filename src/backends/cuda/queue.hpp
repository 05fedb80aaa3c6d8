#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>

#include "backends/cuda/runtime.hpp"

namespace lsys {

/// The streams and the pinned memory that one engine works with. They are slow to get, so an engine
/// that ends leaves them to the next.
class CudaQueue {
 public:
  /// The end of the lease waits for the queue's work. All but a little of the card's spare memory
  /// then goes back to the driver, unless it `keeps_memory`.
  static std::shared_ptr<CudaQueue> lease(int device, bool keeps_memory);

  explicit CudaQueue(int device)
      : passes_(CudaStream::create(device)), downloads_(CudaStream::create(device)) {}

  CudaStream passes() const { return passes_; }
  CudaStream downloads() const { return downloads_; }

  /// Copies in the order of the passes, through pinned memory: a copy straight from pageable memory
  /// may wait for all of them. `from` may be freed as soon as this returns.
  void upload(void* to, const void* from, std::size_t bytes);

  void* allocate_pinned(std::size_t bytes);
  void release_pinned(void* address) noexcept;
  /// Gives spare pinned memory back to the driver. None may be in use.
  void trim_pinned() noexcept;

 private:
  struct PinnedBlock {
    std::shared_ptr<void> address;
    bool is_free;
  };

  /// Uploads fill one of these while the card reads the other.
  struct UploadStage {
    std::shared_ptr<void> address;
    std::size_t filled = 0;
    std::optional<CudaEvent> read;
  };

  std::shared_ptr<void> pin(std::size_t bytes) const;

  CudaStream passes_;
  CudaStream downloads_;
  std::multimap<std::size_t, PinnedBlock> pinned_;  // By size.
  std::array<UploadStage, 2> stages_;               // The first is being filled.
};

}  // namespace lsys
