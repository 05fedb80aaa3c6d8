// Drawing a kept figure by the passes.
#pragma once

#include <memory>

#include "picture/kept_figure.hpp"
#include "picture/scene.hpp"
#include "picture/solid/solid_source.hpp"

namespace lsys {

/// Unless it `is_full`, a picture is a preview, which makes do with what is kept.
std::unique_ptr<Scene> make_kept_scene(Job& job, KeptFigure& figure, const Frame& frame,
                                       bool is_full);
/// Unless it `is_exact`, one segment stands for those within about a sample of it. Else the figure
/// must be whole.
std::unique_ptr<SolidSource> make_kept_solids(Job& job, KeptFigure& figure, const Frame& frame,
                                              bool is_exact);

}  // namespace lsys
