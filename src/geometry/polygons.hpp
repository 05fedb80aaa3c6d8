#pragma once

#include <functional>
#include <span>

#include "backends/engine.hpp"
#include "geometry/figure.hpp"

namespace lsys {

using TriangleSink = std::function<void(std::span<const kernels::Triangle>)>;

/// Hands over the polygons of a figure of corners as triangles, in batches, in the order that they
/// close. A triangle's shade is its colour index. Polygons nest apart from brackets, and one that
/// is never closed is left out. Throws an InputError for a '}' that closes nothing.
void stream_triangles(Engine& engine, const Figure& corners, const TriangleSink& sink);

}  // namespace lsys
