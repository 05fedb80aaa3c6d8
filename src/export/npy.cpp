// NumPy's array format, version 1.0.
#include "export/npy.hpp"

#include <fmt/format.h>

#include <bit>

#include "export/format.hpp"

namespace lsys {
namespace {

static_assert(std::endian::native == std::endian::little);

std::string header_for(const mpz_class& segments, std::size_t real_bytes, std::size_t axes) {
  return npy_header(fmt::format("<f{}", real_bytes),
                    fmt::format("{}, 2, {}", segments.get_str(), axes));
}

template <class Line>
void write_npy_as(Scene& scene, Share share, const WriteAt& write) {
  constexpr std::size_t kRealBytes = sizeof(kernels::RealOf<Line>);
  const std::string header =
      header_for(scene.segments(), kRealBytes, sizeof(Line) / kRealBytes / 2);
  const kernels::Interval window = share.of(scene.segments().get_ui());
  if (share.index == 0) write(0, header);
  std::uint64_t at = header.size() + window.begin * sizeof(Line);
  scene.stream_share<Line>(window, {.overlapped = true}, [&](const SegmentChunk<Line>& chunk) {
    write(at, as_text(chunk.lines));
    at += chunk.lines.size_bytes();
  });
}

template <class Line>
void write_counting(Scene& scene, OutputFile& file) {
  constexpr std::size_t kRealBytes = sizeof(kernels::RealOf<Line>);
  constexpr std::size_t kAxes = sizeof(Line) / kRealBytes / 2;
  file.write_with_header(header_for(0, kRealBytes, kAxes).size(), [&](const ByteSink& sink) {
    std::uint64_t rows = 0;
    scene.stream<Line>({.overlapped = true}, [&](const SegmentChunk<Line>& chunk) {
      sink(as_text(chunk.lines));
      rows += chunk.lines.size();
    });
    return header_for(rows, kRealBytes, kAxes);
  });
}

void check_npy(Scene& scene, const Output& output, Demand disk) {
  disk.bytes_per_segment = (scene.features().is_3d ? 6.0 : 4.0) * real_bytes(output);
  scene.guard().check_drawing(disk);
}

void write_npy_share(Scene& scene, const Output& output, Share share, const WriteAt& write) {
  with_line_type(scene, output, [&]<class Line>(std::type_identity<Line>) {
    write_npy_as<Line>(scene, share, write);
  });
}

/// Trees are not kept, so to count them first would grow them twice.
void write_npy(Scene& scene, const Output& output, OutputFile& file) {
  if (scene.plan().turtle != TurtleRoute::tree && !scene.plan().has_job_for_each_plant)
    return write_whole<write_npy_share>(scene, output, file);
  with_line_type(scene, output,
                 [&]<class Line>(std::type_identity<Line>) { write_counting<Line>(scene, file); });
}

}  // namespace

std::string npy_header(std::string_view type, std::string_view shape) {
  constexpr std::size_t kPreamble = 10;
  constexpr std::size_t kAlignment = 64;
  std::string fields =
      fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}), }}", type, shape);
  fields.append(kAlignment - 1 - (kPreamble + fields.size()) % kAlignment, ' ') += '\n';
  return std::string("\x93NUMPY\x01") + '\0' + static_cast<char>(fields.size()) + '\0' + fields;
}

const Format kNpyFormat{"npy",     /*is_binary=*/true, Holds::geometry,
                        check_npy, write_npy,          write_npy_share};

}  // namespace lsys
