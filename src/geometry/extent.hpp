// Where a figure lies, in world units.
#pragma once

#include "backends/engine.hpp"
#include "geometry/polygons.hpp"
#include "kernels/turtle/extent.hpp"

namespace lsys {

/// Throws an InputError for a figure that leaves the range of a double. The two `extent_` functions
/// for figures may call it.
std::string overflow_of(const System& system);
[[noreturn]] void report_overflow(const System& system);

/// It is empty for a polygon of no area.
kernels::Extent extent_of(const Polygon& polygon);
void add_to_extent(const PlacedSurface& surface, kernels::Extent& extent);

/// The extent of a figure's segments, or of its polygons if it is a figure of corners. Only a 3D
/// figure is turned.
kernels::TurnedExtent extent_by_tracing(Engine& engine, const Figure& figure,
                                        const kernels::Axes<double>& turn);

}  // namespace lsys
