#pragma once

#include <string>

#include "lsys/system.hpp"

namespace lsys {

/// A .lsys file that reads back as the same system. Throws an InputError if there is none.
std::string to_lsys(const System& system);

/// The same text, even where it would not read back.
std::string spelled_out(const System& system);

}  // namespace lsys
