// Each viewer is a program of its own, so that lsys starts quickly, and without OpenGL or X.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace lsys::cli {

inline constexpr const char* kWindowProgram = "lsys-view";

/// Why lsys-view cannot do its work, as far as that can be told without trying.
std::optional<std::string> window_obstacle(bool needs_display);

/// Turns this process into a program that stands beside it.
[[noreturn]] void become(const char* program, const std::vector<std::string>& arguments);

/// Runs lsys-view, and returns its exit status.
int run_window_program(const std::vector<std::string>& arguments);

}  // namespace lsys::cli
