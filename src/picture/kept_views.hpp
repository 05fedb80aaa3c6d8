// Drawing a kept figure by the passes.
#pragma once

#include <memory>

#include "picture/kept_figure.hpp"
#include "picture/solid/solid_source.hpp"
#include "picture/stroke_source.hpp"

namespace lsys {

// A draft makes do with what is kept. Any other picture derives again what it lacks.
std::unique_ptr<StrokeSource> make_kept_strokes(Scene& scene, KeptFigure& figure,
                                                const Frame& frame);
std::unique_ptr<SolidSource> make_kept_solids(Scene& scene, KeptFigure& figure, const Frame& frame);

}  // namespace lsys
