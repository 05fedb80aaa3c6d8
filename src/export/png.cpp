#include <cmath>

#include "engine/picture/colouring.hpp"
#include "export/format.hpp"
#include "export/png_encoder.hpp"

namespace lsys {
namespace {

void check_png(Job& job, const Output& /*output*/, Demand /*disk*/) { guard_picture(job); }

void write_png(Job& job, const Output& output, OutputFile& file) {
  const Frame frame = frame_figure(job.system(), job.bounds(), output.view);
  const auto scene = make_scene(job, frame);
  ShadeRange range(frame.shade);
  PngEncoder encoder(file, job.workers(), frame.width, frame.height,
                     Colouring(frame, range).channels());
  const auto encoded = job.reporter("painting", "rows", std::log10(frame.height));
  const auto encode = [&](const Band& band) {
    const Colouring colouring(frame, range);
    encoder.add_rows(band.rows, [&](std::size_t row, std::uint8_t* bytes) {
      colouring.colour_row(band, row, bytes);
    });
    if (has_level_of_detail(job)) encoded(band.rows);  // Else the segments report.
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
