#pragma once

#include "readers/reading.hpp"

namespace lsys {

/// Reads a model of cpfg, with the view file beside it.
System read_cpfg(const Reading& reading);

}  // namespace lsys
