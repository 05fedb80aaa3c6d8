#pragma once

#include <string>

#include "lsys/render.hpp"
#include "viewer/open_system.hpp"

namespace lsys {

/// The shell command that draws `system` at that size, with the flags that it needs. That is the
/// open system, with the camera and the viewpoint of the window.
std::string render_command(const OpenSystem& open, const System& system, const View& size,
                           const std::string& path);

}  // namespace lsys
