#include "export/svg/back_to_front.hpp"

#include <algorithm>
#include <cmath>

#include "word/pieces.hpp"

namespace lsys {
namespace {

struct ShapeInDepth {
  float depth;
  std::uint32_t index;  ///< The polygons come first.

  // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 misreads the comparison that it generates.
  auto operator<=>(const ShapeInDepth&) const = default;
};

class NoRoomToSort : public std::exception {};

}  // namespace

bool add_back_to_front(Job& job, const Frame& frame, PathWriter& writer) {
  // Half is left for the engine, and for the slack of growing arrays.
  double room = std::min(static_cast<double>(job.options().memory) / 2, 0x1p36);
  room -= job.segments().get_d() * (sizeof(ShadedLine) + sizeof(ShapeInDepth));
  if (room < 0) return false;

  const double middle = job.figure().outline().pivot.z;
  const double size = std::max(job.figure().outline().radius, 1e-300);
  std::vector<ShapeInDepth> shapes;
  const auto add_shape = [&](double z) {
    shapes.push_back(
        {static_cast<float>((z - middle) / size), static_cast<std::uint32_t>(shapes.size())});
  };
  Pieces<kernels::Vector3> outlines;
  std::vector<std::uint32_t> colours;
  try {
    job.figure().stream_polygons(true, [&](const Polygon& polygon) {
      if (polygon.corners.empty()) return;
      room -= static_cast<double>(polygon.corners.size_bytes() + 3 * sizeof(ShapeInDepth));
      if (room < 0) throw NoRoomToSort();
      double sum = 0;
      for (const kernels::Vector3& corner : polygon.corners) sum += corner.z;
      add_shape(sum / static_cast<double>(polygon.corners.size()));
      outlines.add(polygon.corners);
      colours.push_back(polygon.colour);
    });
  } catch (const NoRoomToSort&) {
    return false;
  }

  std::vector<ShadedLine> lines;
  lines.reserve(job.segments().get_ui());
  const SegmentShader shader(job, frame);
  job.figure().stream<Segment3<double>>(
      {.with_attributes = true},
      [&](const auto& chunk) {
        for (std::size_t i = 0; i < chunk.lines.size(); ++i) {
          const auto [x0, y0, z0, x1, y1, z1] = chunk.lines[i];
          add_shape(z0 / 2 + z1 / 2);
          lines.push_back({{x0, y0, x1, y1},
                           entry_for(shader.shade(lines.size(), chunk.attributes[i])),
                           chunk.attributes[i].width});
        }
      },
      {.seen_by_camera = true});

  std::sort(shapes.begin(), shapes.end());
  for (auto next = shapes.begin(); next != shapes.end(); ++next) {
    const auto first = next;
    next = std::find_if(first, shapes.end(),
                        [&](const ShapeInDepth& shape) { return shape.index < colours.size(); });
    writer.add_lines(next - first,
                     [&](std::ptrdiff_t i) { return lines[first[i].index - colours.size()]; });
    if (next == shapes.end()) break;
    writer.add_polygon({outlines[next->index], colours[next->index]});
  }
  return true;
}

}  // namespace lsys
