// A CTA is a block of threads that share memory and barriers. A cooperative work item gets a whole
// one, and is written as a sequence of steps: all threads do a step, and then wait for each other.
// A card runs that with CUB's block primitives. The emulated back end runs a step as a loop.
//
// Code between the steps runs in every thread alike, so it may read shared memory but not write it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#include "kernels/base/tiles.hpp"
#include "kernels/base/wide_access.hpp"

#ifdef __CUDACC__
#include <cub/block/block_scan.cuh>
#define LSYS_SHARED __shared__
#else
#define LSYS_SHARED
#endif

namespace lsys::kernels {

/// A work item that is called as `work(cta, item)`.
template <class Work>
concept Cooperative = Work::kIsCooperative;

/// An array without a constructor, as a variable in shared memory (LSYS_SHARED) must be.
template <class T, std::size_t kCount>
struct alignas(kWideBytes) SharedArray {
  std::byte bytes[kCount * sizeof(T)];  // NOLINT(modernize-avoid-c-arrays)

  LSYS_DEVICE DeviceSpan<T> span() {
    return DeviceSpan<T>::adopt(reinterpret_cast<T*>(bytes), kCount);
  }
  LSYS_DEVICE T& operator[](unsigned index) { return span()[index]; }
};

/// Hands out the parts of some shared memory.
class SharedArena {
 public:
  LSYS_DEVICE explicit SharedArena(DeviceSpan<std::byte> bytes) : rest_(bytes) {}

  LSYS_DEVICE std::size_t bytes_left() const { return rest_.size(); }

  /// The next `count` elements. The caller must have checked that they fit.
  template <class T>
  LSYS_DEVICE DeviceSpan<T> take(std::size_t count) {
    const auto taken = DeviceSpan<T>::adopt(reinterpret_cast<T*>(rest_.address()), count);
    const std::size_t bytes = (count * sizeof(T) + kWideBytes - 1) / kWideBytes * kWideBytes;
    rest_ = rest_.slice(bytes, rest_.size() - bytes);
    return taken;
  }

 private:
  DeviceSpan<std::byte> rest_;
};

#ifdef __CUDACC__

/// What a thread keeps from one step to the next: here, in its registers.
template <class T>
class PerThread {
 public:
  LSYS_DEVICE T& operator[](unsigned /*thread*/) { return value_; }

 private:
  T value_;
};

class Cta {
 public:
  template <class Step>
  LSYS_DEVICE void each(const Step& step) const {
    step(threadIdx.x);
    __syncthreads();
  }

  LSYS_DEVICE void wait() const { __syncthreads(); }

  /// Runs a step whose threads each return a bool, and returns whether any of them gave true.
  template <class Step>
  LSYS_DEVICE bool any(const Step& step) const {
    return __syncthreads_or(step(threadIdx.x)) != 0;
  }

  /// Replaces each thread's value by the sum of those before it, and returns the total. `+` must
  /// associate exactly, and need not commute.
  template <class T>
  LSYS_DEVICE T exclusive_sum(PerThread<T>& values) const {
    using Scan = cub::BlockScan<T, kCtaThreads, cub::BLOCK_SCAN_WARP_SCANS>;
    __shared__ typename Scan::TempStorage storage;
    T total;
    Scan(storage).ExclusiveScan(
        T(values[0]), values[0], T{}, [](const T& left, const T& right) { return left + right; },
        total);
    __syncthreads();
    return total;
  }

  /// A step that calls `visit(i)` for each element of a span in global memory, such that each
  /// warp's elements fill whole sectors.
  template <class T, class Visit>
  LSYS_DEVICE void coalesced(DeviceSpan<T> span, const Visit& visit) const {
    constexpr std::size_t kSectorBytes = 32;
    const int skew = reinterpret_cast<std::uintptr_t>(span.address()) % kSectorBytes / sizeof(T);
    for (int i = threadIdx.x - skew; i < static_cast<int>(span.size()); i += kCtaThreads) {
      if (i >= 0) visit(i);
    }
    __syncthreads();
  }

  // Steps that copy all of a span in global memory, to or from the start of one in shared memory.

  template <class T>
  LSYS_DEVICE void load(DeviceSpan<T> global, DeviceSpan<T> shared) const {
    coalesced(words_of(global), [&](int i) { words_of(shared)[i] = words_of(global)[i]; });
  }

  template <class T>
  LSYS_DEVICE void store(DeviceSpan<T> shared, DeviceSpan<T> global) const {
    coalesced(words_of(global), [&](int i) { words_of(global)[i] = words_of(shared)[i]; });
  }

  /// Moves a span into shared memory, if the arena has room. It may be read after the next step,
  /// or `wait`.
  template <class T>
  LSYS_DEVICE void stage(DeviceSpan<const T>& span, SharedArena& arena) const {
    const auto address = reinterpret_cast<std::uintptr_t>(span.address());
    const std::size_t skew = address % kWideBytes;
    const std::size_t count = (skew + span.size() * sizeof(T) + kWideBytes - 1) / kWideBytes;
    if (span.empty() || count * kWideBytes > arena.bytes_left()) return;
    const DeviceSpan<uint4> words = arena.take<uint4>(count);
    for (unsigned i = threadIdx.x; i < count; i += kCtaThreads)
      words[i] = __ldca(reinterpret_cast<const uint4*>(address - skew) + i);
    span = DeviceSpan<const T>::adopt(
        reinterpret_cast<const T*>(reinterpret_cast<const char*>(words.address()) + skew),
        span.size());
  }

 private:
  template <class T>
  LSYS_DEVICE static auto words_of(DeviceSpan<T> span) {
    using Word = std::conditional_t<alignof(T) % 16 == 0, uint4,
                                    std::conditional_t<alignof(T) == 8, uint2, unsigned>>;
    return DeviceSpan<Word>::adopt(reinterpret_cast<Word*>(span.address()),
                                   span.size() * sizeof(T) / sizeof(Word));
  }
};

#else

template <class T>
using PerThread = std::array<T, kCtaThreads>;

/// The emulated back end's CTA: one host thread runs each step as a loop over the threads.
class Cta {
 public:
  /// The order of the threads must not matter, so tests also run them backward.
  explicit Cta(bool runs_backward) : runs_backward_(runs_backward) {}

  template <class Step>
  void each(const Step& step) const {
    for (unsigned i = 0; i < kCtaThreads; ++i) step(runs_backward_ ? kCtaThreads - 1 - i : i);
  }

  void wait() const {}

  template <class Step>
  bool any(const Step& step) const {
    bool found = false;
    each([&](unsigned thread) { found |= step(thread); });
    return found;
  }

  template <class T>
  T exclusive_sum(PerThread<T>& values) const {
    T total{};
    for (T& value : values) value = std::exchange(total, total + value);
    return total;
  }

  template <class T, class Visit>
  void coalesced(DeviceSpan<T> span, const Visit& visit) const {
    for (unsigned i = 0; i < span.size(); ++i) visit(i);
  }

  template <class T>
  void load(DeviceSpan<T> global, DeviceSpan<T> shared) const {
    coalesced(global, [&](unsigned i) { shared[i] = global[i]; });
  }

  template <class T>
  void store(DeviceSpan<T> shared, DeviceSpan<T> global) const {
    coalesced(global, [&](unsigned i) { global[i] = shared[i]; });
  }

  template <class T>
  void stage(DeviceSpan<const T>& /*span*/, SharedArena& /*arena*/) const {}

 private:
  bool runs_backward_;
};

#endif

}  // namespace lsys::kernels
