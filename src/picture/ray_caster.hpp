// Solid figures at any depth. The host goes down the graph in double, nearest first, until nodes
// are small enough for floats. The rays take over from there: see kernels/draw/cast_rays.hpp.
#pragma once

#include "picture/solid_source.hpp"

namespace lsys {

/// The job must have a solid graph.
/// `coarseness` multiplies the size of the nodes that it draws as one tube.
std::unique_ptr<SolidSource> make_ray_caster(Job& job, const Frame& frame, float coarseness = 1);

}  // namespace lsys
