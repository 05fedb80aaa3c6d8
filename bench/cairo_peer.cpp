#include <cairo.h>

#include <algorithm>
#include <memory>

#include "yardsticks.hpp"

namespace lsys::bench {

void cairo_picture(std::span<const Segment<float>> lines, const Bounds& bounds, int side) {
  const std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)> surface(
      cairo_image_surface_create(CAIRO_FORMAT_A8, side, side), cairo_surface_destroy);
  const std::unique_ptr<cairo_t, void (*)(cairo_t*)> pen(cairo_create(surface.get()),
                                                         cairo_destroy);
  const double scale =
      0.94 * side / std::max(bounds.max[0] - bounds.min[0], bounds.max[1] - bounds.min[1]);
  const auto x = [&](float world) { return (world - bounds.min[0]) * scale + 0.03 * side; };
  const auto y = [&](float world) { return (bounds.max[1] - world) * scale + 0.03 * side; };
  cairo_set_line_width(pen.get(), 1);
  // Cairo at its best: butt caps, no joins, and paths short enough to tessellate quickly.
  for (std::size_t i = 0; i < lines.size(); ++i) {
    cairo_move_to(pen.get(), x(lines[i].x0), y(lines[i].y0));
    cairo_line_to(pen.get(), x(lines[i].x1), y(lines[i].y1));
    if (i % 64 == 63) cairo_stroke(pen.get());
  }
  cairo_stroke(pen.get());
  cairo_surface_flush(surface.get());
}

}  // namespace lsys::bench
