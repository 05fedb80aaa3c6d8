// The CPU's inner loop of the emit pass: Similarity over an array, in the widest SIMD that the
// processor offers. It rounds exactly as Similarity does, so no result depends on the processor.
#pragma once

#include <cstddef>

#include "kernels/plane.hpp"

namespace lsys::kernels {

/// Shorter runs are not worth the call.
inline constexpr std::size_t kSimdRun = 16;

void map_segments(const Similarity<float>& map, const Segment<float>* from, std::size_t count,
                  Segment<float>* to, bool bypass_cache);
void map_segments(const Similarity<double>& map, const Segment<double>* from, std::size_t count,
                  Segment<double>* to, bool bypass_cache);

/// A thread that bypassed the cache calls this before another may read what it wrote.
void finish_streaming_stores();

}  // namespace lsys::kernels
