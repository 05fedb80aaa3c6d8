// NumPy's array format, version 1.0.
#include <fmt/format.h>

#include <bit>

#include "export/format.hpp"

namespace lsys {
namespace {

static_assert(std::endian::native == std::endian::little);

std::string npy_header(const mpz_class& segments, std::size_t real_bytes, std::size_t axes) {
  constexpr std::size_t kPreamble = 10;
  constexpr std::size_t kAlignment = 64;
  std::string fields =
      fmt::format("{{'descr': '<f{}', 'fortran_order': False, 'shape': ({}, 2, {}), }}", real_bytes,
                  segments.get_str(), axes);
  fields.append(kAlignment - 1 - (kPreamble + fields.size()) % kAlignment, ' ') += '\n';
  return std::string("\x93NUMPY\x01") + '\0' + static_cast<char>(fields.size()) + '\0' + fields;
}

template <class Line>
void write_npy_as(Job& job, Part part, const WriteAt& write) {
  constexpr std::size_t kRealBytes = sizeof(kernels::RealOf<Line>);
  const std::string header = npy_header(job.segments(), kRealBytes, sizeof(Line) / kRealBytes / 2);
  const kernels::Interval window = part.of(job.segments().get_ui());
  if (part.index == 0) write(0, header);
  std::uint64_t at = header.size() + window.begin * sizeof(Line);
  job.stream_share<Line>(window, {.overlapped = true}, [&](const SegmentChunk<Line>& chunk) {
    write(at, as_text(chunk.lines));
    at += chunk.lines.size_bytes();
  });
}

void check_npy(Job& job, const Output& output, Demand disk) {
  disk.bytes_per_segment = (job.features().is_3d ? 6.0 : 4.0) * real_bytes(output);
  job.guard().check_drawing(disk);
}

void write_npy_part(Job& job, const Output& output, Part part, const WriteAt& write) {
  const bool is_single = output.precision == Precision::float32;
  if (job.features().is_3d) {
    (is_single ? write_npy_as<Segment3<float>> : write_npy_as<Segment3<double>>)(job, part, write);
  } else {
    (is_single ? write_npy_as<Segment<float>> : write_npy_as<Segment<double>>)(job, part, write);
  }
}

}  // namespace

const Format kNpyFormat{"npy",     /*is_binary=*/true,          Holds::geometry,
                        check_npy, write_whole<write_npy_part>, write_npy_part};

}  // namespace lsys
