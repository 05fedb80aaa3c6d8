#pragma once

#include <cassert>
#include <cstddef>
#include <type_traits>

#include "kernels/base/portable.hpp"

namespace lsys::kernels {

/// A view of a back end's memory. No host pointer converts to it, and only passes can index it.
template <class T>
class DeviceSpan {
 public:
  DeviceSpan() = default;

  template <class Mutable, class = std::enable_if_t<std::is_same_v<const Mutable, T>>>
  LSYS_HOST_DEVICE DeviceSpan(DeviceSpan<Mutable> other)
      : data_(other.address()), size_(other.size()) {}

  /// The caller vouches that the back end can reach `address`.
  LSYS_HOST_DEVICE static DeviceSpan adopt(T* address, std::size_t size) {
    DeviceSpan span;
    span.data_ = address;
    span.size_ = size;
    return span;
  }

  LSYS_DEVICE T& operator[](std::size_t index) const {
    assert(index < size_);
    return data_[index];
  }

  LSYS_HOST_DEVICE std::size_t size() const { return size_; }
  LSYS_HOST_DEVICE bool empty() const { return size_ == 0; }

  LSYS_HOST_DEVICE DeviceSpan slice(std::size_t first, std::size_t count) const {
    assert(first + count <= size_);
    return adopt(data_ + first, count);
  }

  /// For handing to the back end's own copy and scan routines.
  LSYS_HOST_DEVICE T* address() const { return data_; }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace lsys::kernels
