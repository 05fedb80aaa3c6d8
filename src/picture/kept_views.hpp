// Drawing a kept figure by the passes.
#pragma once

#include <memory>

#include "picture/kept_figure.hpp"
#include "picture/scene.hpp"
#include "picture/solid/solid_source.hpp"

namespace lsys {

// A draft makes do with what is kept. Any other picture derives again what it lacks.
std::unique_ptr<Scene> make_kept_scene(Job& job, KeptFigure& figure, const Frame& frame);
std::unique_ptr<SolidSource> make_kept_solids(Job& job, KeptFigure& figure, const Frame& frame);

}  // namespace lsys
