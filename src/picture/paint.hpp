// Drawing a source in bands of rows, each within the memory budget.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "picture/stroke_source.hpp"

namespace lsys {

/// Rows of a finished picture, on the host. See kernels/draw/draw_stroke.hpp for the values.
struct Band {
  std::uint32_t rows;
  std::span<const kernels::Pixel> pixels;
  std::span<const std::uint64_t> ink;  ///< Empty unless the shade is `density`.
};

/// Owns the marks of short strokes.
class MarkBuffers {
 public:
  explicit MarkBuffers(kernels::Memory& memory);

  /// Blank marks for rows `top` up to `bottom`, valid until the next call.
  kernels::Marks clear(const StrokeSource& source, const Frame& frame, std::uint32_t top,
                       std::uint32_t bottom);

 private:
  Buffer<std::uint32_t> parts_;
  Buffer<std::uint64_t> ink_;
};

/// How many rows of the picture fit the memory budget at once.
std::uint32_t band_rows(const kernels::Memory& memory, const Frame& frame);

/// Hands over the bands of some rows, by default all, from the top. Each is valid during the call
/// only.
void paint(Engine& engine, StrokeSource& source, const Frame& frame,
           const std::function<void(const Band&)>& sink, kernels::Interval wanted = {0, SIZE_MAX});

}  // namespace lsys
