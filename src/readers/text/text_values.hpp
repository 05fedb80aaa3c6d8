// The values of settings, as a .lsys file writes them.
#pragma once

#include "grammar/setting_table.hpp"
#include "grammar/text.hpp"

namespace lsys {

/// An expression of the system's constants, perhaps in quotes or with a unit. An angle in
/// radians gives degrees, and one with pi is in radians.
double number_of(const System& system, Passage value, bool is_angle = false);

/// Throws a TextFault, or an InputError with the cause alone.
void read_setting(const Setting& setting, Passage value, System& system);

}  // namespace lsys
