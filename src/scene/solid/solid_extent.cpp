#include "scene/solid/solid_extent.hpp"

#include <cmath>

#include "geometry/extent.hpp"
#include "geometry/figure.hpp"
#include "scene/solid/farthest.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

constexpr std::size_t kMostOpenedForFraming = 1 << 13;

}  // namespace

SolidExtents::SolidExtents(const SolidGraph& graph, const System& system)
    : graph_(graph), to_world_(first_axes(system)), step_(system.step) {
  if (graph.overflows() || !(graph[graph.root()].radius * step_ < 1e300)) report_overflow(system);
}

double SolidExtents::reach(const Vector3& direction, bool with_polygons, bool with_widths) {
  const bool is_for_framing = !is_exact_;
  const Farthest found =
      farthest(graph_, {{direction.dot(to_world_.heading), direction.dot(to_world_.left),
                         direction.dot(to_world_.up)},
                        with_polygons,
                        with_widths,
                        1e-15 * graph_[graph_.root()].half_length(),
                        is_for_framing ? kMostOpenedForFraming : FarthestQuery{}.most_opened,
                        is_for_framing});
  is_tight_ &= found.is_tight;
  return found.bound * step_;
}

kernels::Extent SolidExtents::measure(bool with_polygons) {
  const auto box = [&](bool with_widths) {
    const auto toward = [&](double x, double y) {
      return reach({x, y, 0}, with_polygons, with_widths);
    };
    return Box{-toward(-1, 0), -toward(0, -1), toward(1, 0), toward(0, 1)};
  };
  const SolidNode& root = graph_[graph_.root()];
  const Box plain = box(false);
  return {plain,
          !is_exact_ && root.widths.set > 0 ? box(true) : plain,
          -reach({0, 0, -1}, with_polygons, false),
          reach({0, 0, 1}, with_polygons, false),
          graph_.whole().mean_step * step_,
          root.has_tubes ? 1U : 0U,
          graph_.whole().mean_pen,
          root.widths.set * step_,
          root.area.total() * step_ * step_,
          root.broadest * step_};
}

kernels::Extent SolidExtents::exactly(bool with_polygons) {
  is_exact_ = true;
  return measure(with_polygons);
}

Box SolidExtents::as_seen(const kernels::Camera<double>& seen_by, bool with_widths) {
  const kernels::Axes<double>& camera = seen_by.axes;
  const kernels::Perspective<double>& perspective = seen_by.perspective;
  const Vector3& pivot = seen_by.pivot;
  // How far the figure reaches from the pivot, along a direction of the camera's.
  const auto from_pivot = [&](const Vector3& along) {
    return reach({along.dot(camera.heading), along.dot(camera.left), along.dot(camera.up)}, true,
                 with_widths) +
           along.dot(camera.position - pivot);
  };
  // The plane through the eye that touches the figure, by the secant method.
  const auto edge = [&](double x, double y) {
    double at = from_pivot({x, y, 0});
    double before = 0;
    double gap_before = at;
    for (int round = 0; round < 12 && perspective.per_distance > 0; ++round) {
      const double gap = from_pivot({x, y, at * perspective.per_distance}) - at;
      if (std::abs(gap) <= 1e-14 * std::abs(at) || gap == gap_before) break;
      const double step = (at - before) * (gap / (gap_before - gap));
      before = std::exchange(at, at + step);
      gap_before = gap;
    }
    return at;
  };
  return {pivot.x - edge(-1, 0), pivot.y - edge(0, -1), pivot.x + edge(1, 0), pivot.y + edge(0, 1)};
}

}  // namespace lsys
