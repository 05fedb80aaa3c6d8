// NumPy's array format, version 1.0.
#include <fmt/core.h>

#include <bit>

#include "export/format.hpp"

namespace lsys {
namespace {

static_assert(std::endian::native == std::endian::little);

std::string header(const mpz_class& segments, std::size_t real_bytes) {
  constexpr std::size_t kPreamble = 10;
  constexpr std::size_t kAlignment = 64;
  std::string fields =
      fmt::format("{{'descr': '<f{}', 'fortran_order': False, 'shape': ({}, 2, 2), }}", real_bytes,
                  segments.get_str());
  fields.append(kAlignment - 1 - (kPreamble + fields.size()) % kAlignment, ' ') += '\n';
  return std::string("\x93NUMPY\x01") + '\0' + static_cast<char>(fields.size()) + '\0' + fields;
}

template <class Real>
void write_as(Job& job, OutputFile& file) {
  file.write(header(job.counts().segments, sizeof(Real)));
  job.stream<Real>(false, [&](const SegmentChunk<Real>& chunk) {
    file.write({reinterpret_cast<const char*>(chunk.lines.data()), chunk.lines.size_bytes()});
  });
}

void check_npy(Job& job, const Output& output, Demand disk) {
  disk.bytes_per_segment =
      output.precision == Precision::float32 ? sizeof(Segment<float>) : sizeof(Segment<double>);
  job.guard_drawing(disk);
}

void write_npy(Job& job, const Output& output, OutputFile& file) {
  if (output.precision == Precision::float32) {
    write_as<float>(job, file);
  } else {
    write_as<double>(job, file);
  }
}

}  // namespace

const Format kNpyFormat{"npy", /*is_binary=*/true, /*draws=*/true, check_npy, write_npy};

}  // namespace lsys
