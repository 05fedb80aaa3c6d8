// The CPU's innermost loops, in the widest SIMD that the processor offers. Each gives exactly the
// result of the plain loop that it stands in for, so no result depends on the processor.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include "kernels/plane.hpp"
#include "kernels/token.hpp"

namespace lsys::kernels {

/// Shorter runs are not worth the call.
inline constexpr std::size_t kSimdRun = 32;

void map_segments(const Similarity<float>& map, const Segment<float>* from, std::size_t count,
                  Segment<float>* to, bool bypass_cache);
void map_segments(const Similarity<double>& map, const Segment<double>* from, std::size_t count,
                  Segment<double>* to, bool bypass_cache);

#ifndef __CUDACC__
/// For a short run: inline, in the 16-byte vectors that every processor has.
template <class Real>
inline void map_few_segments(Similarity<Real> map, const Segment<Real>* from, std::size_t count,
                             Segment<Real>* to) {
  if constexpr (sizeof(Real) == sizeof(float)) {
    using Four = float __attribute__((vector_size(16)));
    const Four sin{-map.sin, map.sin, -map.sin, map.sin};
    const Four shift{map.x, map.y, map.x, map.y};
    for (std::size_t i = 0; i < count; ++i) {
      const auto line = std::bit_cast<Four>(from[i]);
      to[i] = std::bit_cast<Segment<float>>(line * map.cos +
                                            Four{line[1], line[0], line[3], line[2]} * sin + shift);
    }
  } else {
    for (std::size_t i = 0; i < count; ++i) to[i] = map(from[i]);
  }
}
#endif

void copy_bypassing_cache(void* to, const void* from, std::size_t bytes);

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
