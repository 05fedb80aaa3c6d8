// Arrays on a GPU for the library's caller. Only the CUDA back end has them.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "lsys/device.hpp"

namespace lsys {

/// It is outside any budget, and may outlive the engine that fills it.
class LastingArray : public DeviceArray {
 public:
  /// Says that the work queued on its stream so far fills its first `bytes`.
  virtual void mark_filled(std::size_t bytes) = 0;
};

/// `stream` is an engine's Memory::stream, on that device.
std::shared_ptr<LastingArray> make_lasting_array(int device, void* stream, std::size_t bytes);

/// Queues a kernel that does nothing but store to that memory, for a yardstick.
void store_plainly(int device, void* stream, void* address, std::size_t bytes);

/// Makes the device current on this thread for as long as `work` runs.
void run_on_device(int device, const std::function<void()>& work);

}  // namespace lsys
