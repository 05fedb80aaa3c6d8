#pragma once

#include <array>

#include "engine/picture/frame.hpp"

namespace lsys {

using Palette = std::array<Color, 256>;

/// The frame's colour map: for `path` from the start of the word, for `depth` from the trunk, and
/// for `density` from sparse. Neighbouring entries differ equally to the eye, lightness runs one
/// way, and every entry stands out from the background. For `flat`, all are the line's colour.
Palette make_palette(const Frame& frame);

}  // namespace lsys
