// Reading the values of flags. Each function throws an InputError with the cause alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "lsys/render.hpp"

namespace lsys::cli {

double read_number(std::string_view text);
std::uint64_t read_whole_number(std::string_view text);
/// Such as "512M" or "1.5G". The units are powers of 1024.
std::size_t read_bytes(std::string_view text);
/// "WxH" in pixels, mm, cm or in, or one number for the longer side.
void read_size(std::string_view text, View& view);
std::array<double, 2> read_point(std::string_view text);
Range read_range(std::string_view text);
Backend read_backend(std::string_view text);

}  // namespace lsys::cli
