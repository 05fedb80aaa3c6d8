#include "viewer/gl/shared_buffer.hpp"

#include <algorithm>
#include <utility>

namespace lsys {
namespace {

using Bytes = kernels::DeviceSpan<std::byte>;

/// Runs `finish` after `work`, also when that throws, as it does when a newer view cancels it.
template <class Work, class Finish>
void then_always(const Work& work, const Finish& finish) {
  try {
    work();
  } catch (...) {
    finish();
    throw;
  }
  finish();
}

}  // namespace

std::string_view InteropLink::route(const kernels::Memory& memory) const {
  if (memory.is_shared()) return "mapped buffer";
  return has_interop_for(memory) ? "CUDA-GL interop" : "staged copy";
}

void SharedBuffer::reserve(const kernels::Memory& memory, std::size_t bytes) {
  if (bytes > capacity_ || (resource_ != nullptr && !link_.has_interop_for(memory))) {
    unregister();
    const std::size_t capacity = std::max(bytes, bytes > capacity_ ? capacity_ / 2 * 3 : capacity_);
    store_->allocate(capacity);
    capacity_ = capacity;
  }
  if (resource_ != nullptr || !link_.has_interop_for(memory)) return;
  try {
    resource_ = link_.interop->register_buffer(store_->name());
  } catch (const InteropError& error) {
    give_up_interop(error);
  }
}

void SharedBuffer::fill(kernels::Memory& memory, std::size_t bytes, const Write& write) {
  reserve(memory, bytes);
  if (link_.has_interop_for(memory)) {
    try {
      return fill_by_interop(memory.stream(), bytes, write);
    } catch (const InteropError& error) {
      give_up_interop(error);
      unregister();
      store_->allocate(capacity_);  // The old storage may be stuck in a mapped state.
    }
  }
  fill_by_mapping(memory, bytes, write);
  // Only now, since a lost device fails in the interop too, and has a warning of its own.
  if (link_.failure.empty() || memory.stream() == nullptr || !link_.warn) return;
  std::exchange(link_.warn, {})("CUDA-GL interop does not work here (" + link_.failure +
                                "), so segments take a staged copy through host memory");
}

void SharedBuffer::fill_by_interop(void* stream, std::size_t bytes, const Write& write) {
  Interop& interop = *link_.interop;
  interop.map(resource_, stream);
  then_always(
      [&] {
        const std::span<std::byte> mapped = interop.mapped_bytes(resource_);
        if (mapped.size() < bytes) throw InteropError("the mapped buffer is too small");
        write(Bytes::adopt(mapped.data(), bytes));
      },
      [&] { interop.unmap(resource_, stream); });
}

void SharedBuffer::fill_by_mapping(kernels::Memory& memory, std::size_t bytes, const Write& write) {
  kernels::Buffer<std::byte> staged(memory);
  if (!memory.is_shared()) write(staged.resize(bytes));
  std::byte* const mapped = store_->map(bytes);
  then_always(
      [&] {
        if (memory.is_shared()) return write(Bytes::adopt(mapped, bytes));
        memory.download(mapped, staged.span().address(), bytes);
      },
      [&] { store_->unmap(); });
}

void SharedBuffer::give_up_interop(const InteropError& error) {
  if (link_.failure.empty()) link_.failure = error.what();
}

void SharedBuffer::unregister() {
  if (resource_ == nullptr) return;
  try {
    link_.interop->unregister(std::exchange(resource_, nullptr));
  } catch (const InteropError& error) {
    give_up_interop(error);
  }
}

}  // namespace lsys
