// Drawing a kept figure by the passes.
#pragma once

#include <memory>

#include "picture/kept_figure.hpp"
#include "picture/scene.hpp"
#include "picture/solid_source.hpp"

namespace lsys {

/// The buffer must outlive the result.
CellWanted cells_for(const kernels::DepthBuffer& buffer, bool is_full);

/// Unless it `is_full`, a picture is a preview, which makes do with what is kept.
std::unique_ptr<Scene> make_kept_scene(Job& job, KeptFigure& figure, const Frame& frame,
                                       bool is_full);
std::unique_ptr<SolidSource> make_kept_solids(Job& job, KeptFigure& figure, const Frame& frame,
                                              bool is_full);

}  // namespace lsys
