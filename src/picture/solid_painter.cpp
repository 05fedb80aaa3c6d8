#include "picture/solid_painter.hpp"

#include <algorithm>

#include "geometry/targets.hpp"
#include "picture/palette.hpp"
#include "picture/scene.hpp"

namespace lsys {

using kernels::kSamplesAcross;

SolidPainter::SolidPainter(Job& job, const Frame& frame)
    : job_(job),
      memory_(job.engine().memory()),
      frame_(frame),
      palette_(memory_, make_palette(frame)) {}

std::uint32_t SolidPainter::band_rows() const {
  constexpr std::size_t kPixelBytes =
      kSamplesAcross * kSamplesAcross * sizeof(std::uint32_t) + 2 * sizeof(Color);
  return static_cast<std::uint32_t>(std::clamp<std::size_t>(
      memory_.budget() / 4 / (kPixelBytes * frame_.width), 1, frame_.height));
}

DeviceSpan<const Color> SolidPainter::paint(std::uint32_t top, std::uint32_t bottom) {
  const auto finer = [](std::uint32_t pixels) {
    return static_cast<std::int32_t>(pixels * kSamplesAcross);
  };
  const std::size_t count = std::size_t{bottom - top} * frame_.width;
  const Outline& outline = job_.figure().outline();
  const double scale = frame_.scale * kSamplesAcross;
  const double reach = outline.radius + frame_.line_width / frame_.scale;
  const kernels::DepthBuffer depths{
      {frame_.center_x, frame_.center_y, scale, finer(frame_.width) / 2.0,
       finer(frame_.height) / 2.0, 1},
      finer(frame_.width),
      finer(top),
      finer(bottom),
      samples_.zeroed(count * kSamplesAcross * kSamplesAcross),
      outline.pivot.z - reach,
      static_cast<float>(kernels::DepthBuffer::kDepths / (2 * reach * scale)),
      outline.is_3d};

  const kernels::ShadeRule rule = spread_shade_rule(job_, frame_);
  Engine& engine = job_.engine();
  std::uint64_t drawn = 0;
  ChunkTarget<Segment3<double>> target(memory_, true, [&](const auto& chunk) {
    engine.draw().draw_solids(
        kernels::Tubes{chunk.lines, chunk.attributes, drawn, rule,
                       static_cast<float>(frame_.line_width * kSamplesAcross / 2),
                       job_.system().step},
        depths);
    drawn += chunk.lines.size();
  });
  job_.figure().trace(target, {.seen_by_camera = true});

  Buffer<kernels::Triangle> triangles(memory_);
  job_.figure().stream_triangles(true, [&](std::span<const kernels::Triangle> batch) {
    std::vector<kernels::Triangle> shaded(batch.begin(), batch.end());
    for (auto& triangle : shaded) triangle.shade = polygon_shade(frame_, triangle.shade);
    engine.draw().draw_solids(triangles.assign(shaded), depths);
  });
  engine.draw().resolve_solids(depths, palette_.span(), frame_.background, pixels_.resize(count));
  return pixels_.span();
}

}  // namespace lsys
