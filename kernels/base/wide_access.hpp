// A GPU fetches 32 bytes for each access, so a thread that walks small elements should take them 16
// bytes at a time. On a host these are plain accesses.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "kernels/base/device_span.hpp"

namespace lsys::kernels {

/// The GPU's allocations are whole words of this many bytes.
inline constexpr std::size_t kWideBytes = 16;

/// How many elements of the span's first word lie before it.
template <class T>
LSYS_HOST_DEVICE std::size_t skew_of(DeviceSpan<T> span) {
  return reinterpret_cast<std::uintptr_t>(span.address()) % kWideBytes / sizeof(T);
}

#ifdef __CUDACC__

// For a struct in global memory, which nvcc would move a member at a time.

template <class T>
LSYS_DEVICE inline T read_wide(const T& from) {
  if constexpr (alignof(T) % kWideBytes != 0) {
    return from;
  } else {
    ulonglong2 words[sizeof(T) / kWideBytes];
    const auto* source = reinterpret_cast<const ulonglong2*>(&from);
    for (ulonglong2& word : words) word = __ldca(source++);
    T value;
    std::memcpy(&value, words, sizeof value);
    return value;
  }
}

template <class T>
LSYS_DEVICE inline void write_wide(T& to, const T& value) {
  if constexpr (alignof(T) % kWideBytes != 0) {
    to = value;
  } else {
    ulonglong2 words[sizeof(T) / kWideBytes];
    std::memcpy(words, &value, sizeof value);
    auto* target = reinterpret_cast<ulonglong2*>(&to);
    for (const ulonglong2& word : words) __stwb(target++, word);
  }
}

/// It may not see what is written to a word after its first read of it.
template <class T>
class WideReader {
 public:
  LSYS_DEVICE explicit WideReader(DeviceSpan<const T> span)
      : skew_(skew_of(span)), words_(reinterpret_cast<const ulonglong2*>(span.address() - skew_)) {}

  LSYS_DEVICE T operator[](std::size_t index) {
    const std::size_t byte = (index + skew_) * sizeof(T);
    if (byte / kWideBytes != held_) word_ = words_[held_ = byte / kWideBytes];
    return static_cast<T>(((byte & 8) == 0 ? word_.x : word_.y) >> byte % 8 * 8);
  }

 private:
  std::size_t skew_;
  const ulonglong2* words_;
  std::size_t held_ = ~std::size_t{0};
  ulonglong2 word_{};
};

/// For neighbouring elements, in either direction. They are all written once it is destroyed.
template <class T>
class WideWriter {
 public:
  LSYS_DEVICE explicit WideWriter(DeviceSpan<T> span)
      : skew_(skew_of(span)), first_(span.address() - skew_) {}
  WideWriter(const WideWriter&) = delete;
  LSYS_DEVICE ~WideWriter() { flush(); }

  LSYS_DEVICE void set(std::size_t index, T value) {
    index += skew_;
    if (index / kElements != held_) flush();
    held_ = index / kElements;
    const unsigned long long bits = static_cast<std::make_unsigned_t<T>>(value);
    const unsigned shift = index * sizeof(T) % kWideBytes * 8;
    word_.x |= shift < 64 ? bits << shift : 0;
    word_.y |= shift < 64 ? 0 : bits << (shift - 64);
    filled_ |= 1U << index % kElements;
  }

 private:
  static constexpr std::size_t kElements = kWideBytes / sizeof(T);

  LSYS_DEVICE void flush() {
    if (filled_ == (1U << kElements) - 1) {
      reinterpret_cast<ulonglong2*>(first_)[held_] = word_;
      filled_ = 0;
    }
    for (; filled_ != 0; filled_ &= filled_ - 1) {
      const unsigned shift = lowest_bit(filled_) * sizeof(T) * 8;
      first_[held_ * kElements + lowest_bit(filled_)] =
          static_cast<T>((shift < 64 ? word_.x : word_.y) >> shift % 64);
    }
    word_ = {};
  }

  std::size_t skew_;
  T* first_;
  std::size_t held_ = 0;
  std::uint32_t filled_ = 0;
  ulonglong2 word_{};
};

#else

template <class T>
const T& read_wide(const T& from) {
  return from;
}

template <class T>
void write_wide(T& to, const T& value) {
  to = value;
}

template <class T>
using WideReader = DeviceSpan<const T>;

template <class T>
class WideWriter {
 public:
  explicit WideWriter(DeviceSpan<T> span) : span_(span) {}
  void set(std::size_t index, T value) const { span_[index] = value; }

 private:
  DeviceSpan<T> span_;
};

#endif

}  // namespace lsys::kernels
