#pragma once

#include <string>
#include <string_view>

#include "lsys/system.hpp"

namespace lsys {

/// Reads `#rgb`, `#rrggbb` or a CSS name. Throws an InputError with the cause alone.
Color parse_color(std::string_view text);

/// As `parse_color`, and `none` for a transparent background.
Color parse_background(std::string_view text);

/// From 1 to 16 colours, with commas or spaces between.
std::vector<Color> parse_colors(std::string_view text);

/// `#rrggbb`.
std::string to_hex(Color color);

}  // namespace lsys
