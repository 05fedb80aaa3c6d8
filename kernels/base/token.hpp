#pragma once

#include <cstdint>

namespace lsys::kernels {

/// A symbol, or one random alternative of a symbol. It indexes the passes' tables.
using Token = std::uint16_t;

inline constexpr Token kOpenToken = 0;
inline constexpr Token kCloseToken = 1;

/// A range of a table's items.
struct alignas(8) Piece {
  std::uint32_t first;
  std::uint32_t length;
};

}  // namespace lsys::kernels
