// A crowd is thinned at every level, and a survivor that is picked by chance lies a little further
// in than the outermost. Over hundreds of levels that would eat the figure away. So the outermost
// are spared.
#pragma once

#include "scene/solid/crowd.hpp"

namespace lsys {

/// Sets `is_outermost` for the nodes that lie in front when the crowd is looked at from some
/// side. Each heading has a front of its own, since it decides how far a node goes on to grow.
/// With `shows_order`, the last part of the word has a rim of its own too.
void mark_rim(Crowd& crowd, const SceneTables& tables, bool shows_order);

}  // namespace lsys
