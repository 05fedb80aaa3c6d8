// Reading the values of flags. Each function throws an InputError with the cause alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "lsys/render.hpp"

namespace lsys {

double read_number(std::string_view text);
std::uint64_t read_whole_number(std::string_view text);
/// Such as "512M" or "1.5G". The units are powers of 1024.
std::size_t read_bytes(std::string_view text);
/// Nothing unless it ends in mm, cm or in.
std::optional<double> read_millimetres(std::string_view text);

struct Size {
  std::array<double, 2> sides{};  ///< As in a View.
  bool is_on_paper = false;       ///< If so they are millimetres, and else pixels.

  void apply_to(View& view, double dots_per_inch) const;
};

/// "WxH" in pixels, mm, cm or in, one length for the longer side, or a paper's name.
Size read_size(std::string_view text);

Range read_range(std::string_view text);
Backend read_backend(std::string_view text);

}  // namespace lsys
