#include "export/png_encoder.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <new>
#include <string>
#include <vector>

#include "lsys/error.hpp"

namespace lsys {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kStripBytes = 1 << 18;
constexpr std::uint8_t kSubtractLeft = 1;

std::string big_endian(std::uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16),
          static_cast<char>(value >> 8), static_cast<char>(value)};
}

std::string chunk(std::string_view type, std::string_view data) {
  std::string bytes = big_endian(static_cast<std::uint32_t>(data.size()));
  bytes.append(type).append(data);
  const auto crc = crc32_z(0, reinterpret_cast<const Bytef*>(&bytes[4]), bytes.size() - 4);
  return bytes + big_endian(static_cast<std::uint32_t>(crc));
}

/// Deflate blocks that end on a byte and refer to nothing before them, so that they concatenate.
std::string deflate_alone(const std::vector<std::uint8_t>& bytes) {
  std::string packed(compressBound(bytes.size()) + bytes.size() / 8 + 64, '\0');
  z_stream stream{};
  // Filtered line art is runs and noise; searching for longer matches gains little.
  if (deflateInit2(&stream, 1, Z_DEFLATED, -15, 8, Z_RLE) != Z_OK) throw std::bad_alloc();
  stream.next_in = bytes.data();
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  const bool complete = deflate(&stream, Z_SYNC_FLUSH) == Z_OK && stream.avail_out > 0;
  deflateEnd(&stream);
  if (!complete) throw Error("zlib failed to compress the picture");
  packed.resize(stream.total_out);
  return packed;
}

struct Strip {
  std::string chunk;
  uLong checksum = 0;
  std::size_t size = 0;
};

}  // namespace

PngEncoder::PngEncoder(OutputFile& file, Workers& workers, std::uint32_t width,
                       std::uint32_t height, std::size_t channels, std::uint32_t pixels_per_metre)
    : file_(file), workers_(workers), channels_(channels), row_bytes_(width * channels) {
  std::string header = big_endian(width) + big_endian(height);
  header += channels == 4 ? "\x08\x06\0\0\0"sv : "\x08\x02\0\0\0"sv;
  const std::string resolution = big_endian(pixels_per_metre);
  file_.write("\x89PNG\r\n\x1a\n" + chunk("IHDR", header) +
              (pixels_per_metre > 0 ? chunk("pHYs", resolution + resolution + '\1') : "") +
              chunk("IDAT", "\x78\x01"));
}

void PngEncoder::add_rows(std::size_t rows, const RowSource& source) {
  const std::size_t strip_rows = std::max<std::size_t>(kStripBytes / row_bytes_, 1);
  const auto encode = [&](std::size_t first) {
    std::vector<std::uint8_t> row(channels_ + row_bytes_);  // After one pixel of zeros.
    std::vector<std::uint8_t> filtered(std::min(strip_rows, rows - first) * (1 + row_bytes_));
    for (std::size_t at = 0; at < filtered.size(); at += 1 + row_bytes_) {
      source(first++, &row[channels_]);
      filtered[at] = kSubtractLeft;
      std::transform(&row[channels_], row.data() + row.size(), row.data(), &filtered[at + 1],
                     std::minus<std::uint8_t>());
    }
    return Strip{chunk("IDAT", deflate_alone(filtered)),
                 adler32_z(1, filtered.data(), filtered.size()), filtered.size()};
  };
  std::vector<Strip> strips(workers_.slots());
  workers_.in_order(
      (rows + strip_rows - 1) / strip_rows,
      [&](std::size_t strip, std::size_t slot) { strips[slot] = encode(strip * strip_rows); },
      [&](std::size_t slot) {
        file_.write(strips[slot].chunk);
        checksum_ = adler32_combine(checksum_, strips[slot].checksum,
                                    static_cast<z_off_t>(strips[slot].size));
      });
}

void PngEncoder::finish() {
  const std::string empty_last_block("\x03\0"sv);
  file_.write(chunk("IDAT", empty_last_block + big_endian(checksum_)) + chunk("IEND", ""));
}

}  // namespace lsys
