// lsys-view is a program of its own, so that lsys starts on a server without OpenGL or X.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace lsys::cli {

/// Why lsys-view cannot do its work, as far as that can be told without trying.
std::optional<std::string> viewer_obstacle(bool needs_display);

/// Turns this process into lsys-view.
[[noreturn]] void become_viewer(const std::vector<std::string>& arguments);

/// Runs lsys-view, and returns its exit status.
int run_viewer(const std::vector<std::string>& arguments);

}  // namespace lsys::cli
