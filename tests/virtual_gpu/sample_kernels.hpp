// Kernels with known results, and with planted faults. Each takes one array of 64-bit integers.
#pragma once

#include <cmath>
#include <cstdint>

namespace lsys::vgpu {

enum class Sample {
  count_threads,  ///< Element i becomes i.
  collatz,        ///< Element i becomes the steps that take it to 1.
  arithmetic,     ///< One thread writes `mixed_results` of elements 0 and 1, from element 2 on.
  sum_by_blocks,  ///< Adds all the other elements to the first, by shuffles and shared memory.
  halve,          ///< In double.
  every_fourth,   ///< Element 4i becomes i.
  reverse,        ///< Through shared memory.
  reverse_in_one_bank,
  any_set,  ///< Each element becomes whether any of its block is set.
  read_before_barrier,
  overwrite_before_barrier,
  race_within_warp,
  barrier_for_one_warp,
  barrier_for_odd_lanes,
  read_past_end,
  misaligned,
  unknown_opcode,
};

inline constexpr int kMixedResults = 16;
inline constexpr int kSampleThreads = 96;

#ifdef __CUDACC__
__host__ __device__
#endif
    inline void
    mixed_results(std::int64_t a, std::int64_t b, std::int64_t* results) {
  const auto narrow_a = static_cast<std::int32_t>(a);
  const auto narrow_b = static_cast<std::int32_t>(b) | 2;
  const auto bits = static_cast<std::uint64_t>(a);
  const auto real = static_cast<double>(a);
  const auto single = static_cast<float>(narrow_a >> 4);
  *results++ = a / (b | 2) + a % 1000;
  *results++ = static_cast<std::int64_t>(bits / 7 + bits % 12345);
  *results++ = narrow_a / narrow_b + narrow_a % 10;
  *results++ = std::int64_t{narrow_a} * narrow_b;
  *results++ = a >> (b & 63);
  *results++ = static_cast<std::uint32_t>(a) >> (b & 31);
  *results++ = static_cast<std::int8_t>(a) * static_cast<std::int16_t>(b);
  *results++ = static_cast<std::int64_t>(bits << 13 | bits >> 51);
  *results++ = (narrow_a < narrow_b) + 2 * (bits < static_cast<std::uint64_t>(b));
  *results++ = static_cast<std::int64_t>(real / 3);
  *results++ = static_cast<std::int64_t>(floor(real / 0x1p50) + 1e5 * ceil(real / 0x1p51));
  *results++ = static_cast<std::int32_t>(single * 0.3F + 1);
  *results++ = static_cast<std::int64_t>(sqrt(fabs(real)) * 1e6);
  *results++ = static_cast<std::int64_t>(fmod(real, 1e9 + 0.5) * 2);
  *results++ = static_cast<std::int64_t>(rint(sin(real) * 1e6));
  *results = static_cast<std::int64_t>(rint(atan2(real, static_cast<double>(b)) * 1e6));
}

const void* sample_kernel(Sample sample);

}  // namespace lsys::vgpu
