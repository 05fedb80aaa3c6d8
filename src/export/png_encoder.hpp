#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>

#include "backends/workers.hpp"
#include "export/output_file.hpp"
#include "export/pixel_rows.hpp"

namespace lsys {

/// Writes an 8-bit RGB or RGBA PNG, compressing strips of rows side by side. libpng compresses on
/// one thread, which would take longer than the drawing.
class PngEncoder {
 public:
  /// With `pixels_per_metre` of 0, it records no resolution.
  PngEncoder(OutputFile& file, Workers& workers, std::uint32_t width, std::uint32_t height,
             std::size_t channels, std::uint32_t pixels_per_metre = 0);

  void add_rows(std::size_t rows, const RowSource& source);
  void finish();

 private:
  OutputFile& file_;
  Workers& workers_;
  std::size_t channels_;
  std::size_t row_bytes_;
  std::uint32_t checksum_ = 1;
};

}  // namespace lsys
