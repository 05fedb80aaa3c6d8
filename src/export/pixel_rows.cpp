#include "export/pixel_rows.hpp"

#include <cmath>
#include <cstring>

#include "export/export.hpp"
#include "picture/colouring.hpp"
#include "picture/shot.hpp"
#include "picture/solid/solid_painter.hpp"

namespace lsys {
namespace {

void paint_solid_rows(Job& job, const Frame& frame, const RowSink& sink) {
  const std::size_t channels = frame.channels();
  SolidPainter painter(job, frame);
  kernels::HostReader<Color> reader(job.engine().memory());
  for (std::uint32_t top = 0; top < frame.height; top += painter.band_rows()) {
    const std::uint32_t bottom = std::min(top + painter.band_rows(), frame.height);
    const std::span<const Color> pixels = reader.read(painter.paint(top, bottom));
    sink(bottom - top, [&](std::size_t row, std::uint8_t* bytes) {
      for (std::size_t x = 0; x < frame.width; ++x)
        std::memcpy(bytes + x * channels, &pixels[row * frame.width + x], channels);
    });
  }
}

}  // namespace

void paint_rows(Job& job, const Frame& frame, const RowSink& sink) {
  if (job.picture_plan().draws_solids()) return paint_solid_rows(job, frame, sink);
  const auto scene = make_scene(job, frame);
  ShadeRange range(frame);
  const auto report = job.reporter("painting", "rows", std::log10(frame.height));
  const auto hand_over = [&](const Band& band) {
    const Colouring colouring(frame, range);
    sink(band.rows,
         [&](std::size_t row, std::uint8_t* bytes) { colouring.colour_row(band, row, bytes); });
    if (job.plan().has_level_of_detail()) report(band.rows);  // Else the segments report.
  };

  bool is_done = false;
  if (range.is_needed()) {  // A picture of several bands then has to be painted twice.
    paint(job.engine(), *scene, frame, [&](const Band& band) {
      range.count(band);
      is_done = band.rows == frame.height;
      if (is_done) hand_over(band);
    });
  }
  if (!is_done) paint(job.engine(), *scene, frame, hand_over);
}

void fill_pixels(Job& job, const View& view, const std::function<std::uint8_t*(ImageSize)>& room) {
  guard_picture(job);
  const Shot shot = compose_shot(job, frame_picture(job, view), Medium::pixels);
  const Frame& frame = shot.frame;
  const std::size_t row_bytes = std::size_t{frame.width} * frame.channels();
  std::uint8_t* next = room({frame.width, frame.height, frame.channels()});
  paint_rows(shot.job, frame, [&](std::size_t rows, const RowSource& source) {
    job.workers().for_each(rows, [&](std::size_t row) { source(row, next + row * row_bytes); });
    next += rows * row_bytes;
  });
  warn_about_figure(job);
}

}  // namespace lsys
