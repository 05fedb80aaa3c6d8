// NumPy's array format, version 1.0.
#include <fmt/core.h>

#include <bit>

#include "export/format.hpp"

namespace lsys {
namespace {

static_assert(std::endian::native == std::endian::little);

std::string npy_header(const mpz_class& segments, std::size_t real_bytes) {
  constexpr std::size_t kPreamble = 10;
  constexpr std::size_t kAlignment = 64;
  std::string fields =
      fmt::format("{{'descr': '<f{}', 'fortran_order': False, 'shape': ({}, 2, 2), }}", real_bytes,
                  segments.get_str());
  fields.append(kAlignment - 1 - (kPreamble + fields.size()) % kAlignment, ' ') += '\n';
  return std::string("\x93NUMPY\x01") + '\0' + static_cast<char>(fields.size()) + '\0' + fields;
}

template <class Real>
void write_npy_as(Job& job, Part part, const WriteAt& write) {
  const std::string header = npy_header(job.counts().segments, sizeof(Real));
  const kernels::Interval window = part.of(job.counts().segments.get_ui());
  if (part.index == 0) write(0, header);
  std::uint64_t at = header.size() + window.begin * sizeof(Segment<Real>);
  job.stream<Real>({.overlapped = true, .window = window}, [&](const SegmentChunk<Real>& chunk) {
    write(at, as_text(chunk.lines));
    at += chunk.lines.size_bytes();
  });
}

void check_npy(Job& job, const Output& output, Demand disk) {
  disk.bytes_per_segment = 4.0 * real_bytes(output);
  job.guard_drawing(disk);
}

void write_npy_part(Job& job, const Output& output, Part part, const WriteAt& write) {
  (output.precision == Precision::float32 ? write_npy_as<float> : write_npy_as<double>)(job, part,
                                                                                        write);
}

}  // namespace

const Format kNpyFormat{"npy",     /*is_binary=*/true,          /*draws=*/true,
                        check_npy, write_whole<write_npy_part>, write_npy_part};

}  // namespace lsys
