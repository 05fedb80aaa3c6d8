// A figure as lines on a page, before any are joined.
#pragma once

#include <vector>

#include "export/plot/pen_line.hpp"
#include "scene/frame.hpp"
#include "scene/scene.hpp"

namespace lsys {

/// Lengths are in millimetres for a size on paper, and else in pixels. y is down.
struct Sheet {
  double width;
  double height;
  double pen_width;
  double tolerance;  ///< What is nearer than this is in one place.
  std::vector<Color> pens{};
  std::vector<PenLine> lines{};  ///< Their ink stays on the page. Later ones lie on top.
};

/// Polygons become their outlines, and spheres circles. A gradient takes a few pens.
Sheet lay_out_sheet(Scene& scene, const Frame& frame, const View& view);

/// Throws an InputError if so many lines do not fit the memory budget.
void check_room_to_plot(const Scene& scene, double lines);

}  // namespace lsys
