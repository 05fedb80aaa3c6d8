#pragma once

#include "readers/reading.hpp"

namespace lsys {

/// Gives the system cpfg's defaults, and then what the view file beside its model says, if there is
/// one. Returns the macros that this defines for the model.
std::vector<std::string> read_view(const Reading& model, System& system);

/// The file of that extension that is named as the model is, or else the only one in its folder.
/// Empty if there is none.
std::string file_for_model(const Reading& model, std::string_view extension);

}  // namespace lsys
