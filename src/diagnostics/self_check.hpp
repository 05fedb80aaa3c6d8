#pragma once

#include <optional>
#include <string>

#include "lsys/derive.hpp"

namespace lsys {

/// Runs systems of each kind on `backend`, against one CPU thread. Together they launch every
/// kernel but a window's. Returns the first difference or error, if any.
std::optional<std::string> check_backend(Backend backend, const WarningSink& warn);

/// Such as "chance, parameters".
std::string checked_subjects();

}  // namespace lsys
