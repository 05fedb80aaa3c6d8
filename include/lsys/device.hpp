// Segments that stay on the GPU. This header needs none of CUDA's.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "lsys/derive.hpp"

namespace lsys {

/// An array of segments in a GPU's memory. It lasts as long as any copy of this object, and lsys
/// never writes to it again. Dropping the last copy waits for all work on that GPU.
template <class Line>
struct DeviceSegments {
  std::shared_ptr<Line> lines{};  ///< A device pointer. It is null if there are none.
  std::size_t count = 0;
  int device = 0;
  /// A cudaStream_t. The array may still be being filled: work queued here comes after that.
  void* stream = nullptr;
  /// Makes later work on another cudaStream_t of that GPU wait for the array. The host does not
  /// wait.
  std::function<void(void* stream)> order_before{};
};

struct DeviceOptions {
  int device = 0;  ///< As CUDA numbers them.
  /// How many segments each array holds; the last may hold fewer. With 0 there is exactly one
  /// array, which holds all segments.
  std::size_t rows = 0;
};

/// Hands over what `stream_segments` would, with no transfer to the host. The arrays do not count
/// against Options::memory. Throws an Error where CUDA cannot run.
template <class Line>
void stream_device_segments(const System& system,
                            const std::function<void(const DeviceSegments<Line>&)>& sink,
                            const Options& options = {}, const DeviceOptions& on = {});

}  // namespace lsys
