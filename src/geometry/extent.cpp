#include "geometry/extent.hpp"

#include <fmt/format.h>

#include <cmath>

#include "geometry/targets.hpp"
#include "geometry/trace.hpp"
#include "grammar/text.hpp"
#include "graph/triangulate.hpp"

namespace lsys {
namespace {

kernels::TurnedExtent extent_of_polygons(Engine& engine, const Figure& corners,
                                         const kernels::Axes<double>& turn) {
  kernels::TurnedExtent extent;
  const auto turned = [&](const kernels::Vector3& point) {
    const kernels::Vector3 seen = turn.point(point);
    return Box{seen.x, seen.y, seen.x, seen.y};
  };
  ShapeSinks sinks{[&](const Polygon& polygon) {
    const kernels::Extent own = extent_of(polygon);
    if (own.box.empty()) return;
    extent.whole = extent.whole + own;
    for (const kernels::Vector3& corner : polygon.corners) extent.box = extent.box + turned(corner);
  }};
  if (corners.camera.perspective.per_distance == 0) {
    sinks.surface = [&](const PlacedSurface& surface) {
      add_to_extent(surface, extent.whole);
      if (extent.box +
              turned(surface.frame.position).padded(surface.mesh->radius * surface.scale()) ==
          extent.box)
        return;
      for (const SurfaceVertex& vertex : surface.mesh->finest().vertices)
        extent.box = extent.box + turned(surface.frame.point(vertex.position.as<double>()));
    };
  }
  stream_shapes(engine, corners, sinks);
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

std::string overflow_of(const System& system) {
  return fmt::format("{} at n={} is too large for the range of a double", printable(system.name),
                     generation_of(system));
}

void report_overflow(const System& system) { throw InputError(overflow_of(system)); }

kernels::Extent extent_of(const Polygon& polygon) {
  const PolygonSize size = size_of_polygon(polygon.corners);
  kernels::Extent extent;
  if (size.area == 0) return extent;
  for (const auto& [x, y, z] : polygon.corners)
    extent = extent + kernels::Extent{{x, y, x, y}, {x, y, x, y}, z, z};
  extent.area = size.area;
  extent.broadest = size.breadth;
  return extent;
}

void add_to_extent(const PlacedSurface& surface, kernels::Extent& extent) {
  extent.area += surface.area();
  extent.broadest = std::max(extent.broadest, std::sqrt(surface.area()));
  const auto [x, y, z] = surface.frame.position;
  const double radius = surface.mesh->radius * surface.scale();
  if (extent.box + Box{x, y, x, y}.padded(radius) == extent.box && z - radius > extent.min_z &&
      z + radius < extent.max_z)
    return;
  for (const SurfaceVertex& vertex : surface.mesh->finest().vertices) {
    const kernels::Vector3 point = surface.frame.point(vertex.position.as<double>());
    const Box box{point.x, point.y, point.x, point.y};
    extent = extent + kernels::Extent{box, box, point.z, point.z};
  }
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

}  // namespace lsys
