#pragma once

#include "export/output_file.hpp"
#include "lsys/render.hpp"
#include "scene/frame.hpp"
#include "scene/scene.hpp"

namespace lsys {

/// An SVG for a pen plotter: a layer for each colour, and in it a path for each time that the pen
/// lands.
void write_plot(Scene& scene, const Frame& frame, const View& view, OutputFile& file);

}  // namespace lsys
