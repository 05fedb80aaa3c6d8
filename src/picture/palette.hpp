#pragma once

#include <array>

#include "scene/frame.hpp"

namespace lsys {

using Palette = std::array<Color, 256>;

/// The frame's colour map: for `path` from the start of the word, for `depth` from the trunk, and
/// for `density` from sparse. Neighbouring entries differ equally to the eye, lightness runs one
/// way, and every entry stands out from the background. For `flat`, all are the line's colour, and
/// for `turtle` it starts with the turtle's colours.
Palette make_palette(const Frame& frame);

/// The entry for a polygon of that colour index. In a gradient it is the last.
inline std::uint32_t polygon_shade(const Frame& frame, std::uint32_t colour) {
  return frame.colour_mode == ColourMode::turtle ? colour : kernels::kTopShade;
}

}  // namespace lsys
