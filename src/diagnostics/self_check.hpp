#pragma once

#include <optional>
#include <string>

#include "lsys/derive.hpp"

namespace lsys {

/// Runs a system of each kind on `backend`, by both methods, against one CPU thread by `scan`.
/// Returns the first difference or error, if any.
std::optional<std::string> check_backend(Backend backend, const WarningSink& warn);

/// Such as "chance, parameters".
std::string checked_subjects();

}  // namespace lsys
