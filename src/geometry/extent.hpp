// Where a figure lies, in world units.
#pragma once

#include "backends/engine.hpp"
#include "geometry/polygons.hpp"
#include "graph/plane_graph.hpp"
#include "kernels/turtle/extent.hpp"

namespace lsys {

/// Throws an InputError for a figure that leaves the range of a double. Both of the others may.
[[noreturn]] void report_overflow(const System& system);

/// It is empty for a polygon of no area.
kernels::Extent extent_of(const Polygon& polygon);

/// Of its segments, or of its polygons if it is a figure of corners. Only a 3D figure is turned.
kernels::TurnedExtent extent_by_tracing(Engine& engine, const Figure& figure,
                                        const kernels::Axes<double>& turn);

/// Only the ratio of its length to its segments is right, since either can outgrow its type.
kernels::Extent extent_from_graph(const PlaneGraph& graph, const System& system);

}  // namespace lsys
