// Level of detail: a bounded set of strokes for a view, at any depth. See docs/architecture.md.
#pragma once

#include <memory>

#include "picture/stroke_source.hpp"

namespace lsys {

/// The scene must have a graph. Where the limits allow only a sample, it warns. Samples of samples
/// would eat away a figure that spreads slowly, so for that it is null: the walk of solids keeps
/// the outline.
std::unique_ptr<StrokeSource> make_detail_strokes(Scene& scene, const Frame& frame,
                                                  StrokeLimits limits);

}  // namespace lsys
