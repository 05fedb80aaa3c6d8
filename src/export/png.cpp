#include <cmath>

#include "export/format.hpp"
#include "export/png_encoder.hpp"
#include "picture/stroke_source.hpp"

namespace lsys {
namespace {

void check_png(Scene& scene, const Output& /*output*/, Demand /*disk*/) { scene.guard_picture(); }

std::uint32_t pixels_per_metre(const View& view) {
  return view.millimetres ? std::lround(std::min(1000 * pixels_per_millimetre(view), 2e9)) : 0;
}

void write_png(Scene& scene, const Output& output, OutputFile& file) {
  const Shot shot = scene.shot(output.view, Medium::pixels);
  const Frame& frame = shot.frame;
  PngEncoder encoder(file, scene.workers(), frame.width, frame.height, frame.channels(),
                     pixels_per_metre(output.view));
  paint_rows(shot,
             [&](std::size_t rows, const RowSource& source) { encoder.add_rows(rows, source); });
  encoder.finish();
}

}  // namespace

const Format kPngFormat{"png", /*is_binary=*/true, Holds::picture, check_png, write_png};

}  // namespace lsys
