#include "geometry/extent.hpp"

#include <fmt/core.h>

#include <cmath>

#include "geometry/polygons.hpp"
#include "geometry/targets.hpp"
#include "geometry/trace.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

kernels::TurnedExtent extent_of_polygons(Engine& engine, const Figure& corners,
                                         const kernels::Axes<double>& turn) {
  kernels::TurnedExtent extent;
  stream_triangles(engine, corners, [&](std::span<const kernels::Triangle> triangles) {
    extent.whole = extent.whole + extent_of(triangles);
    for (const auto& [a, b, c, shade] : triangles) {
      for (const kernels::Vector3& seen : {turn.point(a), turn.point(b), turn.point(c)})
        extent.box = extent.box + Box{seen.x, seen.y, seen.x, seen.y};
    }
  });
  extent.painted = extent.box;
  return extent;
}

kernels::Extent extent_of_unit_steps(Engine& engine, const Figure& figure) {
  kernels::Extent extent;
  Buffer<Box> scratch(engine.memory());
  ChunkTarget<Segment<double>> target(engine.memory(), false, [&](const auto& chunk) {
    extent.box = extent.box + engine.plane_turtle().enclose(chunk.lines, scratch);
    extent.segments += chunk.lines.size();
  });
  trace(engine, figure, target);
  extent.painted = extent.box;
  extent.length = static_cast<double>(extent.segments) * figure.grammar.system.step;
  return extent;
}

}  // namespace

void report_overflow(const System& system) {
  throw InputError(fmt::format("{} at n={} is too large for the range of a double",
                               printable(system.name), system.iterations));
}

kernels::Extent extent_of(std::span<const kernels::Triangle> triangles) {
  kernels::Extent extent;
  for (const auto& [a, b, c, shade] : triangles) {
    extent = extent + kernels::Extent::of({a.x, a.y, a.z, b.x, b.y, b.z}, 0) +
             kernels::Extent::of({c.x, c.y, c.z, c.x, c.y, c.z}, 0);
  }
  return {extent.box, extent.painted, extent.min_z, extent.max_z};
}

kernels::TurnedExtent extent_by_tracing(Engine& engine, const Figure& figure,
                                        const kernels::Axes<double>& turn) {
  if (figure.content == Content::corners) return extent_of_polygons(engine, figure, turn);
  if (figure.features.is_plain()) return {extent_of_unit_steps(engine, figure)};
  const System& system = figure.grammar.system;
  kernels::TurnedExtent extent;
  Buffer<kernels::TurnedExtent> scratch(engine.memory());
  ChunkTarget<Segment3<double>> target(
      engine.memory(), figure.features.has_widths, [&](const auto& chunk) {
        extent = extent + engine.space_turtle().enclose(chunk.lines, chunk.attributes, system.step,
                                                        turn, scratch);
      });
  trace(engine, figure, target);
  if (!std::isfinite(extent.whole.length)) report_overflow(system);
  return extent;
}

kernels::Extent extent_from_graph(const PlaneGraph& graph, const System& system) {
  const PlaneNode& root = graph[graph.root()];
  const double step = system.step;
  const Box box{root.box.min_x * step, root.box.min_y * step, root.box.max_x * step,
                root.box.max_y * step};
  if (root.overflows || (root.draws() && !std::isfinite(box.width() + box.height())))
    report_overflow(system);
  return {box, box, 0, 0, root.mean_step * step, root.draws() ? 1U : 0U};
}

}  // namespace lsys
