#include "viewer/pixels.hpp"

#include <algorithm>
#include <cmath>

#include "export/png_encoder.hpp"
#include "job/outputs.hpp"
#include "readers/load.hpp"

namespace lsys {

std::string png_of(const Pixels& pixels) {
  std::string png;
  OutputFile file([&](std::string_view bytes) { png += bytes; });
  const ImageSize& size = pixels.size;
  const std::size_t row_bytes = std::size_t{size.channels} * size.width;
  Workers workers(0);
  PngEncoder encoder(file, workers, size.width, size.height, size.channels);
  encoder.add_rows(size.height, [&](std::size_t row, std::uint8_t* output) {
    std::copy_n(&pixels.bytes[row * row_bytes], row_bytes, output);
  });
  encoder.finish();
  return png;
}

std::optional<std::array<double, 2>> find_detail(const Pixels& pixels) {
  constexpr std::size_t kCell = 16;
  constexpr int kLeastContrast = 24;  // Less than this is a gradient, or grain.
  const std::size_t width = pixels.size.width;
  const std::size_t height = pixels.size.height;
  const std::size_t channels = pixels.size.channels;
  const std::size_t columns = width / kCell + 1;
  struct Cell {
    double edges = 0;
    std::array<double, 2> pixel{};  // Of one of them.
  };
  std::vector<Cell> cells(columns * (height / kCell + 1));
  for (std::size_t y = 0; y + 2 < height; y += 2) {
    for (std::size_t x = 0; x + 2 < width; x += 2) {
      const std::uint8_t* const here = &pixels.bytes[(y * width + x) * channels];
      int contrast = 0;
      for (std::size_t c = 0; c < channels; ++c) {
        for (const std::size_t step : {std::size_t{1}, width})
          contrast = std::max(contrast, std::abs(here[c] - here[c + step * channels]));
      }
      if (contrast < kLeastContrast) continue;
      Cell& cell = cells[y / kCell * columns + x / kCell];
      cell = {cell.edges + 1, {static_cast<double>(x) + 1, static_cast<double>(y) + 1}};
    }
  }
  const double middle_x = pixels.size.width / 2.0;
  const double middle_y = pixels.size.height / 2.0;
  const Cell& best = *std::ranges::max_element(cells, {}, [&](const Cell& cell) {
    const double away = std::hypot(cell.pixel[0] - middle_x, cell.pixel[1] - middle_y);
    return cell.edges / (4 * kCell + away);
  });
  return best.edges > 0 ? std::optional(best.pixel) : std::nullopt;
}

Pixels draw_thumbnail(const std::string& name) {
  Job job(load_bundled_system(name), {.backend = Backend::cpu, .threads = 1});
  Pixels pixels;
  fill_pixels(job, {kThumbnailSide, kThumbnailSide}, [&](ImageSize size) {
    pixels = {size,
              std::vector<std::uint8_t>(std::size_t{size.width} * size.height * size.channels)};
    return pixels.bytes.data();
  });
  return pixels;
}

}  // namespace lsys
