#pragma once

#include "viewer/open_system.hpp"
#include "viewer/player.hpp"

namespace lsys {

// The panel's sliders and choices. They hide those that the system has no use for.

void edit_numbers(OpenSystem& open);
void edit_motion(OpenSystem& open, Player& player);
void edit_style(OpenSystem& open);

}  // namespace lsys
