#pragma once

#include "readers/reading.hpp"

namespace lsys {

/// Gives the system cpfg's angle and width, and then those of the view file beside its model, if
/// any.
void read_view(const Reading& model, System& system);

}  // namespace lsys
