#pragma once

#include <string>

namespace lsys {

/// The model, the usable cores and the SIMD instructions in use.
std::string describe_processor();

/// The system, its release, the architecture and the memory. It leaves out the machine's name,
/// since reports are shared.
std::string describe_machine();

/// How many threads of all programs wanted a core, on average over the last minute.
double machine_load();

}  // namespace lsys
