#include "picture/solid_painter.hpp"

#include <algorithm>
#include <vector>

#include "picture/palette.hpp"

namespace lsys {
namespace {

using kernels::kSamplesAcross;

constexpr std::size_t kSolidPixelBytes =
    (kSamplesAcross * kSamplesAcross + 1) * sizeof(kernels::Sample) + 3 * sizeof(Color);

}  // namespace

SolidPainter::SolidPainter(Job& job, const Frame& frame, std::unique_ptr<SolidSource> source)
    : job_(job),
      memory_(job.engine().memory()),
      frame_(frame),
      source_(source ? std::move(source) : make_solid_source(job, frame)),
      palette_(memory_, make_palette(frame)) {
  const auto rows = static_cast<std::uint32_t>(std::clamp<std::size_t>(
      (memory_.budget() - source_->bytes_held()) / 3 / (kSolidPixelBytes * frame.width), 1,
      frame.height));
  const double reach = view_.sky_reach(rows);
  if (task_.is_lit && rows < frame.height)
    margin_ = std::min(static_cast<std::uint32_t>(reach) + kernels::kPatternSide, rows / 3);
  band_rows_ = rows - 2 * margin_;
  task_.taps = taps_.assign(SolidView::taps(reach));
  task_.palette = palette_.span();
}

void SolidPainter::draw(std::span<const kernels::DepthBuffer> buffers) {
  if ((faithful_source_ ? faithful_source_ : source_)->draw(buffers)) return;
  if (job_.plan().drawing == Drawing::rays_if_faithful) {
    for (const kernels::DepthBuffer& buffer : buffers)
      memory_.zero(buffer.samples.address(), buffer.samples.size() * sizeof(kernels::Sample));
    faithful_source_ = make_streamed_solids(job_, frame_);
    faithful_source_->draw(buffers);
  } else if (!std::exchange(has_warned_, true)) {
    job_.warn(
        "too many parts of the figure lie along the rays of this view to search them all; the "
        "picture shows a sample of them, or leaves out the farthest");
  }
}

DeviceSpan<const Color> SolidPainter::paint(std::uint32_t top, std::uint32_t bottom) {
  kernels::DepthBuffer& band = task_.view;
  band.first_row = static_cast<std::int32_t>((top - std::min(top, margin_)) * kSamplesAcross);
  band.end_row =
      static_cast<std::int32_t>(std::min(bottom + margin_, frame_.height) * kSamplesAcross);
  band.samples = samples_.zeroed(std::size_t{1} * band.width * (band.end_row - band.first_row));
  std::vector<kernels::DepthBuffer> buffers{band};
  if (kernels::DepthBuffer& map = task_.shadows.buffer; map.width > 0 && map.samples.empty()) {
    map.samples = shadow_samples_.zeroed(std::size_t{1} * map.width * map.end_row);
    buffers.push_back(map);  // Along with the first band.
  }
  draw(buffers);
  task_.first_row = static_cast<std::int32_t>(top);
  job_.engine().solids().light(task_, pixels_.resize(std::size_t{bottom - top} * frame_.width));
  return pixels_.span();
}

}  // namespace lsys
