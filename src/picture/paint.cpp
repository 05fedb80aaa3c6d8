#include "picture/paint.hpp"

#include <algorithm>

namespace lsys {

namespace {

// Spacings between lines, in pen widths. An area is full up to the first. Beyond that it counts
// less and less as solid, so that it does not pop in a zoom.
constexpr double kSpacingOfAFullArea = 1.25;
constexpr double kSpacingOfSeparateLines = 1.75;

std::uint32_t solid_coverage(const Frame& frame) {
  const double share = (kSpacingOfSeparateLines - frame.step / frame.line_width) /
                       (kSpacingOfSeparateLines - kSpacingOfAFullArea);
  return std::lround(std::clamp(share, 0.0, 1.0) * kernels::kFullCoverage);
}

/// Lines about a pen's width apart miss a pixel wherever their spacing beats with the pixel grid.
/// So such an area counts as solid throughout, or not at all: anything between shows as stripes.
std::int32_t most_gaps(const StrokeSource& source, const Frame& frame) {
  const double spacing = frame.step / frame.line_width;
  if (frame.line_width < 1 || solid_coverage(frame) == 0) return -1;
  if (spacing > 0.75) return 4;
  return source.is_sparse() ? 2 : 0;
}

}  // namespace

MarkBuffers::MarkBuffers(kernels::Memory& memory) : parts_(memory), ink_(memory) {}

kernels::Marks MarkBuffers::clear(const StrokeSource& source, const Frame& frame, std::uint32_t top,
                                  std::uint32_t bottom) {
  const std::int32_t margin = kernels::Marks::margin_for(frame.pen());
  const std::uint32_t width = frame.width + 2 * margin;
  const std::uint32_t height = bottom - top + 2 * margin;
  const std::size_t count = std::size_t{width} * height;
  return {-margin,
          static_cast<std::int32_t>(top) - margin,
          width,
          height,
          parts_.zeroed(count),
          ink_.zeroed(frame.colour_mode == ColourMode::density ? count : 0),
          most_gaps(source, frame),
          solid_coverage(frame)};
}

std::uint32_t band_rows(const kernels::Memory& memory, const Frame& frame) {
  const bool with_ink = frame.colour_mode == ColourMode::density;
  const std::size_t pixel_bytes =
      (with_ink ? 16 : 8) * (memory.is_shared() ? 1 : 2) + (with_ink ? 12 : 4);
  // Marks count their pixels in 32 bits, margins included.
  const std::size_t pixels = std::min(memory.budget() / 8 * 3 / pixel_bytes, std::size_t{1} << 30);
  return static_cast<std::uint32_t>(std::clamp<std::size_t>(pixels / frame.width, 1, frame.height));
}

void paint(Engine& engine, StrokeSource& source, const Frame& frame,
           const std::function<void(const Band&)>& sink, kernels::Interval wanted) {
  kernels::Memory& memory = engine.memory();
  const bool with_ink = frame.colour_mode == ColourMode::density;
  const std::uint32_t rows = band_rows(memory, frame);
  Buffer<kernels::Pixel> pixels(memory);
  Buffer<std::uint64_t> ink(memory);
  MarkBuffers sheet(memory);
  kernels::HostReader<kernels::Pixel> pixel_reader(memory);
  kernels::HostReader<std::uint64_t> ink_reader(memory);
  const auto end = static_cast<std::uint32_t>(std::min<std::size_t>(wanted.end, frame.height));
  for (auto top = static_cast<std::uint32_t>(wanted.begin); top < end; top += rows) {
    const std::uint32_t bottom = std::min(top + rows, end);
    const std::size_t count = std::size_t{bottom - top} * frame.width;
    const kernels::Canvas canvas{static_cast<std::int32_t>(frame.width),
                                 static_cast<std::int32_t>(top), static_cast<std::int32_t>(bottom),
                                 pixels.zeroed(count), ink.zeroed(with_ink ? count : 0)};
    const kernels::Marks marks = sheet.clear(source, frame, top, bottom);
    if (bottom - top == frame.height && source.is_crowded()) source.draw_over(canvas);
    source.visit({0, 1.0 * top, 1.0 * frame.width, 1.0 * bottom}, [&](const StrokeBatch& batch) {
      engine.draw().raster(batch, canvas, marks, frame.pen());
    });
    engine.draw().draw_marks(canvas, marks, frame.pen());
    Band band{};
    engine.clock().during(Stage::transfer, [&] {
      band = {bottom - top, pixel_reader.read(canvas.pixels), ink_reader.read(canvas.ink)};
    });
    engine.clock().during(Stage::write, [&] { sink(band); });
  }
}

}  // namespace lsys
