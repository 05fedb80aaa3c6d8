#pragma once

#include <functional>
#include <span>

#include "job/job.hpp"
#include "kernels/base/geometry.hpp"

namespace lsys {

/// Hands over the figure's polygons as triangles, in batches, in the order that they close. A
/// triangle's shade is its colour index. Polygons nest apart from brackets, and one that is never
/// closed is left out. Throws an InputError for a '}' that closes nothing.
void stream_triangles(Job& job, bool seen_by_camera,
                      const std::function<void(std::span<const kernels::Triangle>)>& sink);

}  // namespace lsys
