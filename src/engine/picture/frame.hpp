// A view and a style with every default settled, so that all outputs look alike.
#pragma once

#include <cstdint>

#include "kernels/draw_stroke.hpp"
#include "lsys/render.hpp"

namespace lsys {

struct Frame {
  std::uint32_t width;
  std::uint32_t height;
  double center_x;
  double center_y;
  double scale;       ///< Pixels per world unit.
  double step;        ///< In pixels.
  double line_width;  ///< In pixels.
  Color color;
  Color background;
  Shade shade;

  kernels::Projection projection() const;
  kernels::Pen pen() const { return kernels::Pen::of_width(line_width); }
  bool is_dark() const;
};

/// Throws an InputError for a size, zoom or scale out of range.
void check_view(const View& view);

/// `bounds` may be empty.
Frame frame_figure(const System& system, const kernels::Box& bounds, const View& view);

}  // namespace lsys
