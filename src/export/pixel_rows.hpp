#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "job/job.hpp"
#include "picture/frame.hpp"

namespace lsys {

/// Fills one row, counted within its band, with a byte for each channel. Any thread may call it.
using RowSource = std::function<void(std::size_t row, std::uint8_t* bytes)>;
using RowSink = std::function<void(std::size_t rows, const RowSource& source)>;

/// Hands over the bands of the job's picture, from the top.
void paint_rows(Job& job, const Frame& frame, const RowSink& sink);

/// See lsys::fill_image.
void fill_pixels(Job& job, const View& view, const std::function<std::uint8_t*(ImageSize)>& room);

}  // namespace lsys
