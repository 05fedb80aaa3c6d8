#pragma once

#include "export/svg/path_writer.hpp"

namespace lsys {

/// Adds a 3D figure's segments and polygons from the farthest to the nearest, by their middles.
/// Returns false, with nothing added, if they do not fit the job's memory.
bool add_back_to_front(Job& job, const Frame& frame, PathWriter& writer);

}  // namespace lsys
