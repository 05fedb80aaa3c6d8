// Replacing the constants of a system's file.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "lsys/system.hpp"

namespace lsys {

/// Also works out again the constants and the settings that the file derives from it, unless those
/// settings have been changed since. Throws an InputError if the system has no such constant.
void set_constant(System& system, const std::string& name, double value);

/// The two sides of "NAME=VALUE". Throws an InputError with the cause alone.
std::pair<std::string, std::string_view> split_assignment(std::string_view text);

}  // namespace lsys
