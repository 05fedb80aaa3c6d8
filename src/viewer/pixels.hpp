// Pictures on the host, and what the viewers do with them.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "lsys/render.hpp"

namespace lsys {

struct Pixels {
  ImageSize size;
  std::vector<std::uint8_t> bytes;
};

std::string png_of(const Pixels& pixels);

/// A pixel among much contrast, and as near the middle as that allows. Nothing if the picture is of
/// about one colour.
std::optional<std::array<double, 2>> find_detail(const Pixels& pixels);

inline constexpr std::uint32_t kThumbnailSide = 160;
/// A small picture of a bundled system.
Pixels draw_thumbnail(const std::string& name);

}  // namespace lsys
