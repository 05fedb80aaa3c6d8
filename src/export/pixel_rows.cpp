#include "export/pixel_rows.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "picture/colouring.hpp"
#include "picture/solid/solid_painter.hpp"

namespace lsys {
namespace {

std::vector<kernels::Interval> or_all(RowRuns runs, const Frame& frame) {
  if (runs.empty()) return {{0, frame.height}};
  return {runs.begin(), runs.end()};
}

}  // namespace

void paint_rows(const Shot& shot, SolidPainter& painter, const RowSink& sink, RowRuns runs) {
  const Frame& frame = shot.frame;
  const std::size_t channels = frame.channels();
  kernels::HostReader<Color> reader(shot.scene.engine().memory());
  bool has_gaps = false;
  for (const kernels::Interval run : or_all(runs, frame)) {
    for (auto top = static_cast<std::uint32_t>(run.begin); top < run.end;
         top += painter.band_rows()) {
      const std::uint32_t bottom = std::min<std::uint32_t>(top + painter.band_rows(), run.end);
      const std::span<const Color> pixels = reader.read(painter.paint(top, bottom));
      sink(bottom - top, [&](std::size_t row, std::uint8_t* bytes) {
        for (std::size_t x = 0; x < frame.width; ++x)
          std::memcpy(bytes + x * channels, &pixels[row * frame.width + x], channels);
      });
      has_gaps |= !shot.warning_of_gaps.empty() && painter.has_gaps();
    }
  }
  if (has_gaps) shot.scene.warn(shot.warning_of_gaps);
}

void paint_rows(const Shot& shot, StrokeSource& source, const RowSink& sink, RowRuns runs) {
  Scene& scene = shot.scene;
  const Frame& frame = shot.frame;
  ShadeRange range(frame);
  const auto report = scene.reporter("painting", "rows", std::log10(frame.height));
  bool has_gaps = false;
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
      is_done = band.rows == frame.height && runs.empty();
      if (is_done) hand_over(band);
    });
  }
  for (const kernels::Interval run : or_all(runs, frame)) {
    if (!is_done) paint(scene.engine(), source, frame, hand_over, run);
  }
  if (has_gaps) scene.warn(shot.warning_of_gaps);
}

void paint_rows(const Shot& shot, const RowSink& sink, RowRuns runs) {
  if (const auto strokes = make_strokes(shot.scene, shot.frame))
    return paint_rows(shot, *strokes, sink, runs);
  SolidPainter painter(shot.scene, shot.frame);
  paint_rows(shot, painter, sink, runs);
}

RowSink rows_into(std::uint8_t* bytes, const Shot& shot) {
  const std::size_t row_bytes = std::size_t{shot.frame.width} * shot.frame.channels();
  return [=, &workers = shot.scene.workers()](std::size_t rows, const RowSource& source) mutable {
    workers.for_each(rows, [&](std::size_t row) { source(row, bytes + row * row_bytes); });
    bytes += rows * row_bytes;
  };
}

}  // namespace lsys
