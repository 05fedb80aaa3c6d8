// Segments that stay on the GPU. This header needs none of CUDA's.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "lsys/derive.hpp"

namespace lsys {

/// Memory on a GPU, which lsys may still be filling. Any thread may use it, and no call changes the
/// thread's current device. A `stream` is a cudaStream_t of that GPU.
class DeviceArray {
 public:
  DeviceArray() = default;
  DeviceArray(const DeviceArray&) = delete;
  DeviceArray& operator=(const DeviceArray&) = delete;
  /// Work that is queued on any stream by now may go on reading the memory.
  virtual ~DeviceArray() = default;

  virtual void* address() const = 0;
  /// Makes later work on `stream` wait until it is filled. The host does not wait.
  virtual void order_before(void* stream) const = 0;
  /// Makes the host wait until it is filled.
  virtual void wait() const = 0;
  /// A new array on the same GPU, which `stream` fills.
  virtual std::shared_ptr<DeviceArray> copy(void* stream) const = 0;
  /// Copies it to the host's memory, and waits for that.
  virtual void download(void* host) const = 0;
};

/// An array of segments in a GPU's memory. It lasts as long as any copy of this object, and lsys
/// never writes to it again.
template <class Line>
struct DeviceSegments {
  std::shared_ptr<Line> lines{};  ///< A device pointer. It is null if there are none.
  std::size_t count = 0;
  int device = 0;
  /// A cudaStream_t. The array may still be being filled: work queued here comes after that.
  void* stream = nullptr;
  std::function<void(void* stream)> order_before{};  ///< As that of `memory`.
  std::shared_ptr<DeviceArray> memory{};
};

struct DeviceOptions {
  int device = 0;  ///< As CUDA numbers them.
  /// How many segments each array holds; the last may hold fewer. With 0 there is exactly one
  /// array, which holds all segments.
  std::size_t rows = 0;
  /// Gets, for each plant of a population in turn, how many rows it and all earlier ones have.
  std::function<void(std::span<const std::uint64_t>)> plant_ends{};
};

/// Hands over what `stream_segments` would, with no transfer to the host. The arrays do not count
/// against Options::memory. Their GPU is the current device while the sink runs. Throws an Error
/// where CUDA cannot run.
template <class Line>
void stream_device_segments(const System& system,
                            const std::function<void(const DeviceSegments<Line>&)>& sink,
                            const Options& options = {}, const DeviceOptions& on = {});

}  // namespace lsys
