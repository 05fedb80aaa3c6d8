#pragma once

#include <string>

#include "lsys/render.hpp"
#include "viewer/open_system.hpp"

namespace lsys {

/// The shell command that draws that view of the system as it stands, with the flags that it needs.
std::string render_command(const OpenSystem& open, const View& view,
                           const std::optional<std::array<double, 2>>& camera,
                           const std::string& path);

}  // namespace lsys
