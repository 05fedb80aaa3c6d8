#pragma once

#include <vector>

#include "export/plot/pen_line.hpp"

namespace lsys {

/// All the routes as one, in which the pen always goes on to the nearest end of another.
std::vector<Waypoint> plan_tour(const Routes& routes, kernels::Vector2 from);

}  // namespace lsys
