#include <cmath>
#include <cstring>

#include "export/format.hpp"
#include "export/png_encoder.hpp"
#include "picture/colouring.hpp"
#include "picture/solid_painter.hpp"

namespace lsys {
namespace {

void check_png(Job& job, const Output& /*output*/, Demand /*disk*/) { guard_picture(job); }

std::uint32_t pixels_per_metre(const View& view) {
  return view.millimetres ? std::lround(std::min(1000 * pixels_per_millimetre(view), 2e9)) : 0;
}

void write_solid(Job& job, const Frame& frame, const View& view, OutputFile& file) {
  const std::size_t channels = frame.background.alpha == 255 ? 3 : 4;
  SolidPainter painter(job, frame);
  PngEncoder encoder(file, job.workers(), frame.width, frame.height, channels,
                     pixels_per_metre(view));
  kernels::HostReader<Color> reader(job.engine().memory());
  for (std::uint32_t top = 0; top < frame.height; top += painter.band_rows()) {
    const std::uint32_t bottom = std::min(top + painter.band_rows(), frame.height);
    const std::span<const Color> pixels = reader.read(painter.paint(top, bottom));
    encoder.add_rows(bottom - top, [&](std::size_t row, std::uint8_t* bytes) {
      for (std::size_t x = 0; x < frame.width; ++x)
        std::memcpy(bytes + x * channels, &pixels[row * frame.width + x], channels);
    });
  }
  encoder.finish();
}

void write_png(Job& job, const Output& output, OutputFile& file) {
  const Frame frame = frame_figure(job.system(), job.figure().outline(), output.view);
  if (job.plan().draws_solids()) return write_solid(job, frame, output.view, file);
  const auto scene = make_scene(job, frame);
  ShadeRange range(frame.colour_mode);
  PngEncoder encoder(file, job.workers(), frame.width, frame.height,
                     Colouring(frame, range).channels(), pixels_per_metre(output.view));
  const auto encoded = job.reporter("painting", "rows", std::log10(frame.height));
  const auto encode = [&](const Band& band) {
    const Colouring colouring(frame, range);
    encoder.add_rows(band.rows, [&](std::size_t row, std::uint8_t* bytes) {
      colouring.colour_row(band, row, bytes);
    });
    if (job.plan().has_level_of_detail()) encoded(band.rows);  // Else the segments report.
  };

  bool is_written = false;
  if (range.is_needed()) {  // A picture of several bands then has to be painted twice.
    paint(job.engine(), *scene, frame, [&](const Band& band) {
      range.count(band);
      is_written = band.rows == frame.height;
      if (is_written) encode(band);
    });
  }
  if (!is_written) paint(job.engine(), *scene, frame, encode);
  encoder.finish();
}

}  // namespace

const Format kPngFormat{"png", /*is_binary=*/true, /*draws=*/true, check_png, write_png};

}  // namespace lsys
