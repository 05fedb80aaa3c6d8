#include "picture/solid/solid_painter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "picture/palette.hpp"

namespace lsys {
namespace {

// A band this small is used again from a CPU's cache, and spares it the first touch of fresh pages.
constexpr std::size_t kCachedBandBytes = 24 << 20;

}  // namespace

SolidPainter::SolidPainter(Scene& scene, const Frame& frame)
    : SolidPainter(scene, frame, make_solid_source(scene, frame)) {}

SolidPainter::SolidPainter(Scene& scene, const Frame& frame, std::unique_ptr<SolidSource> source)
    : SolidPainter(scene.engine(), frame, scene.overview(), scene.camera(), scene.system().style,
                   std::move(source)) {
  if (frame.is_nearly_blank) {
    scene.warn(
        fmt::format("the figure has too little area to show, so it is drawn with --min-width {}; "
                    "--min-width 0 draws it as it is",
                    kWidthOfABlankFigure));
  }
}

SolidPainter::SolidPainter(Engine& engine, const Frame& frame, const Overview& overview,
                           const kernels::Camera<double>& camera, const Style& style,
                           std::unique_ptr<SolidSource> source)
    : engine_(engine),
      memory_(engine.memory()),
      source_(std::move(source)),
      lenses_(frame, overview, camera),
      light_(engine, style, frame, lenses_, *source_, memory_.available() / 4),
      palette_(memory_, make_palette(frame)),
      task_{lenses_.picture(), static_cast<std::int32_t>(frame.width), frame.samples_across,
            palette_.span(), frame.background} {
  const std::size_t row_bytes = sizeof(kernels::Sample) * frame.samples_across * task_.view.width +
                                3 * sizeof(Color) * frame.width;
  std::size_t rows = memory_.available() / 3 / row_bytes;
  if (source_->begin(task_.view) && memory_.is_shared())
    rows = std::min(rows,
                    std::max<std::size_t>(kCachedBandBytes / row_bytes / kernels::Bins::kSide, 1) *
                        kernels::Bins::kSide);
  band_rows_ = static_cast<std::uint32_t>(std::clamp<std::size_t>(rows, 1, frame.height));
}

DeviceSpan<const Color> SolidPainter::paint(std::uint32_t top, std::uint32_t bottom) {
  paint_into(top, pixels_.resize(std::size_t{bottom - top} * task_.width));
  return pixels_.span();
}

void SolidPainter::paint_into(std::uint32_t top, DeviceSpan<Color> pixels) {
  const std::size_t bottom = top + pixels.size() / task_.width;
  kernels::GBuffer& band = task_.view;
  band.first_row = static_cast<std::int32_t>(top) * task_.samples_across;
  band.end_row = static_cast<std::int32_t>(bottom) * task_.samples_across;
  band.samples = samples_.zeroed(band.size());
  std::vector<kernels::GBuffer> buffers;
  if (!has_light_) buffers = light_.blank_maps();
  buffers.push_back(band);
  source_->draw(buffers);
  if (!std::exchange(has_light_, true)) light_.complete(task_);
  engine_.solids().resolve(task_, pixels);
}

bool SolidPainter::has_gaps() {
  Buffer<kernels::Sample> complements(memory_);
  engine_.solids().find_floors(band(), complements.zeroed(kernels::Bins(band()).size()));
  kernels::HostReader<kernels::Sample> reader(memory_);
  return std::ranges::max(reader.read(complements.span())) > kernels::kSurfaceMask;
}

DeviceSpan<const std::uint64_t> SolidPainter::find_owners() {
  kernels::GBuffer band = task_.view;
  band.owners = owners_.zeroed(band.size());
  source_->draw({&band, 1});
  return band.owners;
}

}  // namespace lsys
