#pragma once

#include <optional>
#include <string>

#include "lsys/derive.hpp"

namespace lsys {

/// Runs a few systems on `backend`, by both methods, against one CPU thread by `scan`.
/// Returns the first difference or error, if any.
std::optional<std::string> check_backend(Backend backend);

}  // namespace lsys
