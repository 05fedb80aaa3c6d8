#include "export/poster/tile.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <fstream>

#include "export/png_encoder.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

constexpr std::size_t kSignatureBytes = 8;
constexpr std::size_t kBytesAroundAChunk = 12;

/// The contents of a PNG's IDAT chunks.
std::string packed_rows_of(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  const std::string png{std::istreambuf_iterator<char>(file), {}};
  std::string packed;
  for (std::size_t at = kSignatureBytes; at + kBytesAroundAChunk <= png.size();) {
    std::size_t length = 0;
    for (const char byte : png.substr(at, 4))
      length = length << 8 | static_cast<std::uint8_t>(byte);
    if (png.compare(at + 4, 4, "IDAT") == 0) packed.append(png, at + 8, length);
    at += length + kBytesAroundAChunk;
  }
  return packed;
}

}  // namespace

void write_tile(const std::filesystem::path& path, ImageSize size, const RowSource& source) {
  std::string png;
  OutputFile in_memory([&](std::string_view bytes) { png += bytes; });
  Workers alone(1);
  PngEncoder encoder(in_memory, alone, size.width, size.height, size.channels);
  encoder.add_rows(size.height, source);
  encoder.finish();
  OutputFile file(path, {});
  file.write(png);
  file.commit();
}

bool is_whole_tile(const std::filesystem::path& path) {
  std::string last(4, ' ');
  std::ifstream(path, std::ios::binary).seekg(-8, std::ios::end).read(last.data(), 4);
  return last == "IEND";
}

std::vector<std::uint8_t> read_tile(const std::filesystem::path& path, ImageSize size) {
  const std::size_t row_bytes = std::size_t{size.width} * size.channels;
  const std::string packed = packed_rows_of(path);
  std::vector<std::uint8_t> filtered(size.height * (1 + row_bytes));
  uLongf length = filtered.size();
  if (uncompress(filtered.data(), &length, reinterpret_cast<const Bytef*>(packed.data()),
                 packed.size()) != Z_OK ||
      length != filtered.size())
    throw Error("the tile " + in_quotes(path.string()) +
                " is damaged; remove it, and run this again");
  // PngEncoder stores each row as a byte that names its filter, and then each pixel less its left
  // one.
  std::vector<std::uint8_t> pixels(size.height * row_bytes);
  for (std::size_t row = 0; row < size.height; ++row) {
    const std::uint8_t* const from = &filtered[row * (1 + row_bytes) + 1];
    std::uint8_t* const to = &pixels[row * row_bytes];
    for (std::size_t channel = 0; channel < size.channels; ++channel) {
      std::uint8_t value = 0;
      for (std::size_t i = channel; i < row_bytes; i += size.channels) to[i] = value += from[i];
    }
  }
  return pixels;
}

}  // namespace lsys
