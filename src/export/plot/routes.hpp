#pragma once

#include "export/plot/pen_line.hpp"

namespace lsys {

/// Routes that draw each line once, with as few lifts as can be, and short ones. A line of no
/// length that touches no other's end becomes a route of one point.
Routes join_into_routes(std::span<const PenLine> lines, double tolerance);

}  // namespace lsys
