#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "scene/frame.hpp"
#include "scene/scene.hpp"

namespace lsys {

/// Fills one row, counted within its band, with a byte for each channel. Any thread may call it.
using RowSource = std::function<void(std::size_t row, std::uint8_t* bytes)>;
using RowSink = std::function<void(std::size_t rows, const RowSource& source)>;

/// Hands over the bands of the shot's picture, from the top.
void paint_rows(const Shot& shot, const RowSink& sink);

}  // namespace lsys
