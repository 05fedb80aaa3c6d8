// A tile of a poster, as a PNG file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "export/pixel_rows.hpp"
#include "lsys/render.hpp"

namespace lsys {

/// It runs on the calling thread alone.
void write_tile(const std::filesystem::path& path, ImageSize size, const RowSource& source);

/// Whether `write_tile` has ended there, and a power cut has not undone that.
bool is_whole_tile(const std::filesystem::path& path);

/// The pixels of a tile that `write_tile` made.
std::vector<std::uint8_t> read_tile(const std::filesystem::path& path, ImageSize size);

}  // namespace lsys
