// A buffer that the passes write and OpenGL reads.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "kernels/base/memory.hpp"
#include "viewer/gl/interop.hpp"

namespace lsys {

/// The OpenGL side of a SharedBuffer.
class BufferStore {
 public:
  virtual ~BufferStore() = default;
  virtual unsigned name() const = 0;
  /// Replaces the storage, and perhaps the name.
  virtual void allocate(std::size_t bytes) = 0;
  /// For writing only. What the buffer held is lost.
  virtual std::byte* map(std::size_t bytes) = 0;
  virtual void unmap() = 0;
};

/// How all of a viewer's buffers reach OpenGL. After one failure, none tries interop again.
struct InteropLink {
  std::unique_ptr<Interop> interop;  ///< Null in a build without CUDA.
  WarningSink warn;                  ///< Dropped after its one use.
  std::string failure{};

  bool has_interop() const { return interop && failure.empty(); }
  /// Only CUDA's memory has a stream.
  bool has_interop_for(const kernels::Memory& memory) const {
    return has_interop() && memory.stream() != nullptr;
  }
  std::string_view route(const kernels::Memory& memory) const;
};

class SharedBuffer {
 public:
  /// It may run twice, if the first route fails after the writing.
  using Write = std::function<void(kernels::DeviceSpan<std::byte>)>;

  SharedBuffer(InteropLink& link, std::unique_ptr<BufferStore> store)
      : link_(link), store_(std::move(store)) {}
  SharedBuffer(const SharedBuffer&) = delete;
  SharedBuffer& operator=(const SharedBuffer&) = delete;
  ~SharedBuffer() { unregister(); }

  /// Makes room ahead, so that no `fill` of up to that size has to.
  void reserve(const kernels::Memory& memory, std::size_t bytes);

  /// Has `write` fill the first `bytes`, as a span of `memory`. OpenGL may read them afterwards.
  void fill(kernels::Memory& memory, std::size_t bytes, const Write& write);

  /// It can change with each `fill`.
  unsigned name() const { return store_->name(); }

 private:
  void fill_by_interop(void* stream, std::size_t bytes, const Write& write);
  void fill_by_mapping(kernels::Memory& memory, std::size_t bytes, const Write& write);
  void give_up_interop(const InteropError& error);
  void unregister();

  InteropLink& link_;
  std::unique_ptr<BufferStore> store_;
  std::size_t capacity_ = 0;
  Interop::Resource resource_ = nullptr;
};

}  // namespace lsys
