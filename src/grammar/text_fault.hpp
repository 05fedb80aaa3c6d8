#pragma once

#include <cstddef>
#include <string>

#include "lsys/error.hpp"

namespace lsys {

/// A fault at a byte of some text. Whoever knows where that text was written adds the place.
struct TextFault : InputError {
  TextFault(std::size_t at, const std::string& cause) : InputError(cause), offset(at) {}

  std::size_t offset;
};

}  // namespace lsys
