// From a derivation to segments.
#pragma once

#include "backends/turtle_passes.hpp"
#include "geometry/figure.hpp"

namespace lsys {

/// The whole pipeline: derives the word, and emits its segments into `target`, chunk by chunk.
template <class Line>
void trace(Engine& engine, const Figure& figure, SegmentTarget<Line>& target);

/// How many segments the figure has, whatever its window. It emits none.
/// It may stop once it has `enough`.
std::uint64_t count_segments(Engine& engine, const Figure& figure,
                             std::uint64_t enough = UINT64_MAX);

}  // namespace lsys
