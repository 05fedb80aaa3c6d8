// The CPU's innermost loops, in the widest SIMD that the processor offers. Each gives exactly the
// result of the plain loop that it stands in for, so no result depends on the processor.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#if defined(__SSE2__) && !defined(__CUDACC__)
#include <xmmintrin.h>
#endif

#include "kernels/base/geometry.hpp"
#include "kernels/base/token.hpp"

namespace lsys::kernels {

/// Below this many elements, a call of the SIMD loops costs more than it saves.
inline constexpr std::size_t kSimdRun = 32;

void map_segments(const Similarity<float>& map, const Segment<float>* from, std::size_t count,
                  Segment<float>* to, bool bypass_cache);
void map_segments(const Similarity<double>& map, const Segment<double>* from, std::size_t count,
                  Segment<double>* to, bool bypass_cache);

#ifndef __CUDACC__
/// For a short run, inline. It goes on to the end of a group of `kGroup` segments, which spares
/// mispredicted branches. Only single ones may bypass the cache, since no others are aligned.
template <std::size_t kGroup, class Real>
inline void map_few_segments(Similarity<Real> map, const Segment<Real>* from, std::size_t count,
                             Segment<Real>* to, [[maybe_unused]] bool bypass_cache = false) {
  constexpr std::size_t kBytes = kGroup == 1 ? 16 : 32;
  constexpr std::size_t kLanes = kBytes / sizeof(Real);
  using Vector [[gnu::vector_size(kBytes)]] = Real;
  Vector sin{};
  Vector shift{};
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    sin[lane] = lane % 2 == 0 ? -map.sin : map.sin;
    shift[lane] = lane % 2 == 0 ? map.x : map.y;
  }
  const auto map_vector = [&](const Real* source, Real* target) {
    Vector points{};
    std::memcpy(&points, source, kBytes);
    [&]<std::size_t... kLane>(std::index_sequence<kLane...> /*lanes*/) {
      points = points * map.cos + Vector{points[kLane ^ 1]...} * sin + shift;
    }
    (std::make_index_sequence<kLanes>());
#ifdef __SSE2__
    if constexpr (kGroup == 1) {
      if (bypass_cache)
        return _mm_stream_ps(reinterpret_cast<float*>(target), std::bit_cast<__m128>(points));
    }
#endif
    std::memcpy(target, &points, kBytes);
  };
  for (std::size_t first = 0; first < count; first += kGroup) {
    for (std::size_t i = 0; i < 4 * kGroup; i += kLanes) {
      map_vector(reinterpret_cast<const Real*>(from + first) + i,
                 reinterpret_cast<Real*>(to + first) + i);
    }
  }
}
#endif

/// Like memcpy, which GCC would do 16 bytes at a time whatever the processor has.
template <std::size_t kBytes>
LSYS_DEVICE inline void copy_fixed(void* to, const void* from) {
#ifndef __CUDACC__
  if constexpr (kBytes % 32 == 0) {
    using Wide [[gnu::vector_size(32), gnu::aligned(1), gnu::may_alias]] = char;
    for (std::size_t i = 0; i < kBytes / 32; ++i)
      static_cast<Wide*>(to)[i] = static_cast<const Wide*>(from)[i];
    return;
  }
#endif
  std::memcpy(to, from, kBytes);
}

void copy_bypassing_cache(void* to, const void* from, std::size_t bytes);

/// Work items that bypass the cache are this many times larger, since each ends with a wait.
inline constexpr std::size_t kStreamingTiles = 8;

/// A thread that bypassed the cache calls this before another may read what it wrote.
void finish_streaming_stores();

struct Depths {
  std::int32_t last = 0;
  std::int32_t lowest = 0;
};

/// Follows the bracket depth over as many of the first `count` tokens as suit the vectors, and
/// returns how many that was.
std::size_t follow_depth(const Token* tokens, std::size_t count, Depths& depths);

}  // namespace lsys::kernels
