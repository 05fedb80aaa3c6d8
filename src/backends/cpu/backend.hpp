// The passes on host threads, in tiles and lanes that suit a CPU.
#pragma once

#include <cstddef>

#include "backends/host_backend.hpp"

namespace lsys {

// Each inlines the whole of a work item, so that a turtle's state stays in registers.

template <class Work>
[[gnu::flatten, gnu::noinline]] void run_plain(const Work& work, std::size_t item) {
  work(item);
}

// CI defines LSYS_WITHOUT_AVX2 in one build, to test what older processors run.
#if defined(__x86_64__) && defined(__OPTIMIZE__) && !defined(LSYS_WITHOUT_AVX2)
#define LSYS_WITH_AVX2

/// Without fused multiply-add, so that it rounds as `run_plain` does.
template <class Work>
[[gnu::flatten, gnu::noinline, gnu::target("avx2,bmi,bmi2,popcnt")]] void run_with_avx2(
    const Work& work, std::size_t item) {
  work(item);
}

/// Only for passes with kMixesBits, since AVX2 cannot multiply 64-bit lanes.
template <class Work>
[[gnu::flatten, gnu::noinline,
  gnu::target("avx512f,avx512dq,avx512vl,avx512bw,bmi,bmi2,popcnt")]] void
run_with_avx512(const Work& work, std::size_t item) {
  work(item);
}
#endif

struct CpuBackend : HostBackend {
  static constexpr bool kIsCpu = true;

  explicit CpuBackend(const EngineSettings& settings) : HostBackend(settings, kCpuShape, kIsCpu) {}

  template <class Work>
  void for_each(std::size_t count, std::size_t weight, const Work& work) {
    auto* run = run_plain<Work>;
#ifdef LSYS_WITH_AVX2
    if constexpr (!requires { Work::kIsPerTile; })
      if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        run = run_with_avx2<Work>;
    if constexpr (requires { Work::kMixesBits; })
      if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
          __builtin_cpu_supports("avx512bw"))
        run = run_with_avx512<Work>;
#endif
    HostBackend::for_each(count, weight, [&work, run](std::size_t item) { run(work, item); });
  }
};

}  // namespace lsys
