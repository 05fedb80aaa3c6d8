// Relaxed atomics on unsigned integers. The passes use only sums and maxima, so that no result
// depends on the order of work.
#pragma once

#include <type_traits>
#ifndef __CUDACC__
#include <atomic>
#endif

#include "kernels/base/portable.hpp"

namespace lsys::kernels {

#ifdef __CUDACC__

// The intrinsics, since <cuda/atomic> takes seconds to compile.
template <class T>
LSYS_DEVICE inline auto* as_cuda_integer(T& target) {
  return reinterpret_cast<std::conditional_t<sizeof(T) == 4, unsigned, unsigned long long>*>(
      &target);
}

template <class T>
LSYS_DEVICE inline T atomic_load(T& target) {
  return static_cast<volatile T&>(target);
}

template <class T>
LSYS_DEVICE inline T atomic_add(T& target, T amount) {
  return atomicAdd(as_cuda_integer(target), amount);
}

template <class T>
LSYS_DEVICE inline bool atomic_replace(T& target, T& expected, T desired) {
  const T wanted = expected;
  return (expected = atomicCAS(as_cuda_integer(target), wanted, desired)) == wanted;
}

template <class T>
LSYS_DEVICE inline void atomic_max(T& target, T value) {
  atomicMax(as_cuda_integer(target), value);
}

#else

template <class T>
inline T atomic_load(T& target) {
  return std::atomic_ref(target).load(std::memory_order_relaxed);
}

/// Returns the value before.
template <class T>
inline T atomic_add(T& target, T amount) {
  return std::atomic_ref(target).fetch_add(amount, std::memory_order_relaxed);
}

/// On failure, `expected` becomes the current value.
template <class T>
inline bool atomic_replace(T& target, T& expected, T desired) {
  return std::atomic_ref(target).compare_exchange_weak(expected, desired,
                                                       std::memory_order_relaxed);
}

template <class T>
inline void atomic_max(T& target, T value) {
  T seen = atomic_load(target);
  while (seen < value && !atomic_replace(target, seen, value)) {
  }
}

#endif

}  // namespace lsys::kernels
