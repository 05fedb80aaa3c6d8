#include "export/plot/tour.hpp"

#include "export/plot/nearest.hpp"

namespace lsys {

std::vector<Waypoint> plan_tour(const Routes& routes, kernels::Vector2 from) {
  std::vector<kernels::Vector2> ends;
  for (std::size_t i = 0; i < routes.size(); ++i) {
    for (const Waypoint& end : {routes[i].front(), routes[i].back()})
      ends.push_back({end.x, end.y});
  }
  NearestPoints unvisited(ends);
  std::vector<Waypoint> tour;
  tour.reserve(routes.items.size());
  while (const std::optional<std::uint32_t> nearest = unvisited.nearest(from)) {
    const std::uint32_t end = *nearest;
    unvisited.remove(end);
    unvisited.remove(end ^ 1);
    from = ends[end ^ 1];
    const std::span<const Waypoint> route = routes[end / 2];
    if (end % 2 == 0) {
      tour.insert(tour.end(), route.begin(), route.end());
      continue;
    }
    for (std::size_t i = route.size(); i-- > 0;)
      tour.push_back({route[i].x, route[i].y, i + 1 == route.size() || route[i + 1].is_after_lift});
  }
  return tour;
}

}  // namespace lsys
