#include "export/pixel_rows.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "picture/colouring.hpp"
#include "picture/solid/solid_painter.hpp"

namespace lsys {
namespace {

// These two return whether the background shows, if the shot asks that.

bool paint_solid_rows(const Shot& shot, const RowSink& sink) {
  Scene& scene = shot.scene;
  const Frame& frame = shot.frame;
  bool has_gaps = false;
  const std::size_t channels = frame.channels();
  SolidPainter painter(scene, frame);
  kernels::HostReader<Color> reader(scene.engine().memory());
  for (std::uint32_t top = 0; top < frame.height; top += painter.band_rows()) {
    const std::uint32_t bottom = std::min(top + painter.band_rows(), frame.height);
    const std::span<const Color> pixels = reader.read(painter.paint(top, bottom));
    sink(bottom - top, [&](std::size_t row, std::uint8_t* bytes) {
      for (std::size_t x = 0; x < frame.width; ++x)
        std::memcpy(bytes + x * channels, &pixels[row * frame.width + x], channels);
    });
    has_gaps |= !shot.warning_of_gaps.empty() && painter.has_gaps();
  }
  return has_gaps;
}

bool paint_stroke_rows(const Shot& shot, StrokeSource& source, const RowSink& sink) {
  Scene& scene = shot.scene;
  const Frame& frame = shot.frame;
  bool has_gaps = false;
  ShadeRange range(frame);
  const auto report = scene.reporter("painting", "rows", std::log10(frame.height));
  const auto hand_over = [&](const Band& band) {
    const Colouring colouring(frame, range);
    sink(band.rows,
         [&](std::size_t row, std::uint8_t* bytes) { colouring.colour_row(band, row, bytes); });
    has_gaps |= !shot.warning_of_gaps.empty() && std::ranges::count(band.pixels, 0) > 0;
    if (scene.plan().has_level_of_detail()) report(band.rows);  // Else the segments report.
  };

  bool is_done = false;
  if (range.is_needed()) {  // A picture of several bands then has to be painted twice.
    paint(scene.engine(), source, frame, [&](const Band& band) {
      range.count(band);
      is_done = band.rows == frame.height;
      if (is_done) hand_over(band);
    });
  }
  if (!is_done) paint(scene.engine(), source, frame, hand_over);
  return has_gaps;
}

}  // namespace

void paint_rows(const Shot& shot, const RowSink& sink) {
  const auto strokes = make_strokes(shot.scene, shot.frame);
  if (strokes ? paint_stroke_rows(shot, *strokes, sink) : paint_solid_rows(shot, sink))
    shot.scene.warn(shot.warning_of_gaps);
}

}  // namespace lsys
