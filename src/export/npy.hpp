#pragma once

#include <string>
#include <string_view>

namespace lsys {

/// The start of an array in NumPy's format, such as for the type "<f4" and the shape "7, 2, 3". It
/// has 128 bytes unless that is very long.
std::string npy_header(std::string_view type, std::string_view shape);

}  // namespace lsys
