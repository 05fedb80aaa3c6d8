// The seam to the CUDA runtime's OpenGL interop. Tests put a fake in its place.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "lsys/error.hpp"

namespace lsys {

class InteropError : public Error {
 public:
  using Error::Error;
};

/// Each function is one call of the runtime, and throws an InteropError if that fails.
/// The OpenGL context that owns the buffer must be current.
class Interop {
 public:
  using Resource = void*;

  virtual ~Interop() = default;

  /// The buffer's storage must stay as it is until it is unregistered.
  virtual Resource register_buffer(unsigned buffer) = 0;
  /// Earlier OpenGL commands finish before later work on `stream` begins.
  virtual void map(Resource resource, void* stream) = 0;
  /// In device memory, and valid only until the unmapping.
  virtual std::span<std::byte> mapped_bytes(Resource resource) = 0;
  /// Earlier work on `stream` finishes before later OpenGL commands begin.
  virtual void unmap(Resource resource, void* stream) = 0;
  virtual void unregister(Resource resource) = 0;
};

/// The GPU that draws the thread's OpenGL context, or else 0. It starts the CUDA runtime.
int device_of_context();

/// Null in a build without CUDA.
std::unique_ptr<Interop> make_cuda_interop();

}  // namespace lsys
