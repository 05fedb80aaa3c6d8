// Ways to load a system beyond those of lsys/system.hpp.
#pragma once

#include <string>

#include "lsys/system.hpp"

namespace lsys {

/// Unlike `load_system`, it never looks at the disk. Throws an InputError for an unknown name.
System load_bundled_system(const std::string& name);

/// What the file that `system` came from says now.
System reload_system(const System& system);

}  // namespace lsys
