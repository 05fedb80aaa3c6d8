#pragma once

#include "export/svg/shape_batch.hpp"

namespace lsys {

/// Adds the shapes of a 3D figure so that each pixel ends with the colour of what lies in front. It
/// cuts shapes where no order would do. Throws an InputError if they do not fit the memory.
void add_back_to_front(Scene& scene, const Frame& frame, ShapeBatch& batch);

}  // namespace lsys
