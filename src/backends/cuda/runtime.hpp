// Checked calls of the CUDA runtime, and owners of its handles.
#pragma once

#include <cuda_runtime_api.h>
#include <memory>

#include "lsys/error.hpp"

namespace lsys {

/// Throws a DeviceError that says which `action` failed, and the way out.
void check_cuda(cudaError_t status, const char* action);

/// Makes a device current on this thread, and then restores what the thread had, even if that was
/// no device. Every call of the runtime that uses a device is made under one: lsys runs on its
/// callers' threads, and their current device is their own.
class OnDevice {
 public:
  explicit OnDevice(int device) noexcept;
  OnDevice(const OnDevice&) = delete;
  OnDevice& operator=(const OnDevice&) = delete;
  ~OnDevice();

 private:
  void* callers_context_ = nullptr;
};

/// A stream and its device. It does not own the handle.
struct CudaStream {
  int device;
  cudaStream_t handle;

  /// A stream that is never destroyed, since callers of the library may hold its handle.
  static CudaStream create(int device);

  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) const;
  /// Makes the host wait for all of the stream's work.
  void finish() const;
};

/// The point that a stream's queued work has reached. Any thread may use it.
class CudaEvent {
 public:
  explicit CudaEvent(CudaStream stream, bool is_timed = false);

  /// Makes the host wait for it.
  void wait() const;
  /// Makes later work on `stream` wait for it.
  void order_before(cudaStream_t stream) const;
  /// Both events must be timed, and have come.
  double seconds_since(const CudaEvent& earlier) const;

 private:
  int device_;
  std::shared_ptr<CUevent_st> handle_;
};

}  // namespace lsys
