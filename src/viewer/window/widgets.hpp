// The parts of the panel that only show things.
#pragma once

#include <string>

#include "viewer/viewport.hpp"

namespace lsys {

/// Shows nothing for an empty message.
void show_error(const std::string& message);
void show_readouts(const Viewport& viewport);
void show_timings(const RenderStatus& status);
void show_progress(const Progress& progress);
/// A window of its own, which clears `is_open` when it is closed.
void show_help(bool& is_open);

}  // namespace lsys
