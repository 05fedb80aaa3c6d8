#pragma once

#include <span>
#include <string>
#include <string_view>

#include "lsys/system.hpp"

namespace lsys {

/// Reads `#rgb`, `#rrggbb` or a CSS name. Throws an InputError with the cause alone.
Color parse_color(std::string_view text);

/// As `parse_color`, and `none` for a transparent background.
Color parse_background(std::string_view text);

/// From 1 to 256 colours, with commas or spaces between.
std::vector<Color> parse_colors(std::string_view text);

/// The colour at a place from 0 to the last index, where neighbours are mixed.
Color blend_of(std::span<const Color> colors, double place);

/// `#rrggbb`.
std::string to_hex(Color color);

}  // namespace lsys
