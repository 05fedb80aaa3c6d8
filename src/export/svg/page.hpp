// What every SVG starts with.
#pragma once

#include <array>
#include <string>

#include "picture/frame.hpp"

namespace lsys {

/// In pixels. A paper's sides keep their exact ratio, which whole pixels would not.
std::array<double, 2> page_size(const Frame& frame, const View& view);

/// The root element's opening tag, and the title. `attributes` holds at least the viewBox.
std::string open_svg(const System& system, const Frame& frame, const View& view,
                     const std::string& attributes);

}  // namespace lsys
