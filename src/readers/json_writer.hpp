#pragma once

#include <string>
#include <string_view>

#include "lsys/system.hpp"

namespace lsys {

/// A JSON string, with its quotes. Control characters are escaped, for a terminal's sake too.
std::string json_string(std::string_view text);

/// A file that reads back as the same system.
std::string to_json(const System& system);

}  // namespace lsys
