// Filling a polygon by its winding numbers, in time that is linear in its corners. Each row of a
// buffer's points is a scanline. The host sorts where the edges cross those, and a pass fills the
// spans between.
#pragma once

#include "picture/solid/polygon_batch.hpp"

namespace lsys {

void fill_by_scanlines(Engine& engine, const LongOutline& outline, kernels::Look shade,
                       const kernels::GBuffer& buffer);

}  // namespace lsys
