// All that the passes need to compile under both nvcc and a host compiler.
#pragma once

#include <cstdint>

#ifdef __CUDACC__
// Device-only rather than __host__ __device__: nvcc then refuses a host read of device memory.
#define LSYS_DEVICE __device__
#define LSYS_HOST_DEVICE __host__ __device__
#define LSYS_SIMD_LOOP
#define LSYS_INDEPENDENT
#define LSYS_UNROLLED
#define LSYS_RARE
#define LSYS_OUT_OF_LINE __noinline__
#else
#include <bit>
#define LSYS_DEVICE
#define LSYS_HOST_DEVICE
// Keeps a short loop whole until the vectoriser has seen it.
#define LSYS_SIMD_LOOP _Pragma("GCC unroll 1")
#ifdef __clang__
#define LSYS_INDEPENDENT
#else
// Says that no round of a loop reads what another writes.
#define LSYS_INDEPENDENT _Pragma("GCC ivdep")
#endif
#define LSYS_UNROLLED _Pragma("GCC unroll 4")
// The CPU back end inlines all that a pass calls, but for these.
#define LSYS_RARE __attribute__((noinline))
// A call on a device too: for long functions of scalars, whose copies would swell every kernel.
#define LSYS_OUT_OF_LINE LSYS_RARE
#endif

namespace lsys::kernels {

LSYS_DEVICE inline int count_bits(std::uint32_t bits) {
#ifdef __CUDACC__
  return __popc(bits);
#else
  return std::popcount(bits);
#endif
}

/// The number of the highest bit that is set. There must be one.
LSYS_DEVICE inline unsigned highest_bit(std::uint32_t bits) {
#ifdef __CUDACC__
  return 31 - __clz(bits);
#else
  return 31 - __builtin_clz(bits);
#endif
}

/// The number of the lowest bit that is set. There must be one.
LSYS_DEVICE inline unsigned lowest_bit(std::uint32_t bits) {
#ifdef __CUDACC__
  return __ffs(bits) - 1;
#else
  return __builtin_ctz(bits);
#endif
}

}  // namespace lsys::kernels
