#include "picture/labels/labelled_shapes.hpp"

#include "geometry/limbs.hpp"
#include "graph/triangulate.hpp"
#include "picture/solid/lenses.hpp"
#include "picture/solid/solid_source.hpp"

namespace lsys {

LabelledShapes::LabelledShapes(Scene& scene, const Frame& frame, const Organs& organs)
    : bases(organs.rows.size()), library(scene.grammar().shapes) {
  using kernels::Vector3;
  constexpr std::uint32_t kSkinsInAPiece = 32;
  constexpr std::size_t kMostCornersToLabel = 1 << 14;  // Triangles take time in their square.
  const kernels::Radii radii = radii_of(frame);
  std::uint32_t order = 0;
  const auto next_order = [&] {
    if (order % 256 == 0 && bytes() > scene.options().memory / 4)
      throw kernels::OverBudget("labels, which take every shape as it is");
    return order++;
  };
  const auto organ_at = [&](std::uint64_t record, const Vector3& base) {
    const std::uint32_t organ = organs.of_outline(record);
    if (!bases[organ]) bases[organ] = base;
    return organ;
  };

  LimbJoiner joiner(radii.half_step, library.get(), [&](const kernels::Limb& limb, auto /*heir*/) {
    kernels::Cone& cone = cones[limb.index];
    cone.from.plane = limb.start.plane;
    cone.from.has_ball = limb.length() == 0 ? 1 : 0;
    cone.to = {limb.to, radii.of(limb.end.width), limb.end.plane, limb.has_tip};
  });
  ShapeSinks sinks;
  sinks.line = [&, joins = scene.features().has_smooth_limbs](const auto& line,
                                                              const auto& attributes) {
    const Vector3 from{line.x0, line.y0, line.z0}, to{line.x1, line.y1, line.z1};
    const double length = (to - from).length(), radius = radii.of(attributes.width);
    const auto axis = (length > 0 ? (to - from) * (1 / length) : Vector3{0, 1, 0}).as<float>();
    cones.push_back({{from, radius, axis, 1},
                     {to, radius, axis, 1},
                     organs.of_segment(cones.size()),
                     next_order()});
    depths.push_back(attributes.depth);
    if (joins) joiner.add(line, attributes, 0);
  };
  sinks.polygon = [&](const Polygon& polygon) {
    if (polygon.corners.empty()) return;
    const std::uint32_t organ = organ_at(polygon.record, polygon.corners[0]), own = next_order();
    if (polygon.corners.size() > kMostCornersToLabel && !Fan::of(polygon.corners))
      throw InputError("labels cannot fill a polygon of over 16,384 corners");
    for_each_triangle(polygon.corners, [&](const Vector3& a, const Vector3& b, const Vector3& c) {
      flakes.push_back({a, b, c, organ, own});
    });
  };
  sinks.surface = [&](const PlacedSurface& surface) {
    const std::uint32_t organ = organ_at(surface.record, surface.frame.position);
    const kernels::Piece levels = table.levels_of(surface);
    const auto [first, count] = table.levels[levels.first].skins;
    for (std::uint32_t done = 0; done < count; done += kSkinsInAPiece)
      pieces.push_back(
          {surface.frame, {first + done, std::min(count - done, kSkinsInAPiece)}, organ});
    next_order();
  };
  scene.stream_shapes(sinks);
  joiner.finish();
}

std::size_t LabelledShapes::bytes() const {
  return std::span(cones).size_bytes() + std::span(flakes).size_bytes() +
         std::span(pieces).size_bytes() + std::span(table.skins).size_bytes();
}

kernels::Pinhole pinhole_of(const Frame& frame, const Overview& overview,
                            const kernels::Camera<double>& camera) {
  constexpr double kDistantEye =
      2048;  // In radii. A float's depth then still has 13 bits to spare.
  const kernels::Lens lens = Lenses(frame, overview, camera).picture().lens;
  const double per_unit = frame.scale * frame.samples_across;
  const auto [per_distance, shear_x, shear_y] = lens.perspective;
  const double radius = std::max({overview.radius * per_unit, lens.half_width, lens.half_height});
  const kernels::Vector3 eye = per_distance > 0
                                   ? kernels::Vector3{-shear_x, -shear_y, 1} * (1 / per_distance)
                                   : kernels::Vector3{0, 0, kDistantEye * radius};
  const double unit = 1 / eye.z;
  const kernels::Axes<double> from_lens{
      {unit, 0, 0}, {0, -unit, 0}, {0, 0, -unit}, {-eye.x * unit, eye.y * unit, 1}};
  kernels::Pinhole pinhole{from_lens.then(lens.axes),
                           eye.z / per_unit,
                           eye.z / frame.samples_across,
                           {(lens.half_width + eye.x) / frame.samples_across,
                            (lens.half_height - eye.y) / frame.samples_across},
                           std::max(1 - lens.nearest() * unit, 1e-6),
                           static_cast<std::int32_t>(frame.width),
                           static_cast<std::int32_t>(frame.height),
                           !overview.is_3d};
  const kernels::Vector3 up = pinhole.axes.left * pinhole.distance;
  if (const double level = up.dot(pinhole.axes.position); frame.ground && std::abs(level) > 1e-9)
    pinhole.ground = up * (1 / level);
  return pinhole;
}

}  // namespace lsys
