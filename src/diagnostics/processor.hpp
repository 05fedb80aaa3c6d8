#pragma once

#include <string>

namespace lsys {

/// The model, the usable cores and the SIMD instructions in use.
std::string describe_processor();

}  // namespace lsys
