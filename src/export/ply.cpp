// Binary PLY: two vertices and an edge for each segment.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "export/format.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

constexpr std::size_t kPlyBatch = 1 << 15;
using Edge = std::array<std::uint32_t, 2>;

/// A header is ASCII, and some readers look for its end anywhere in a line.
std::string ply_comment(std::string_view name) {
  std::string text = printable(name.substr(0, 200));
  std::replace_if(
      text.begin(), text.end(), [](char byte) { return byte < ' ' || byte > '~'; }, '?');
  for (std::size_t at = 0; (at = text.find("end_header", at)) != std::string::npos;)
    text[at + 3] = '-';
  return text;
}

std::string ply_header(const System& system, std::uint64_t segments, const char* real) {
  // More readers know int than uint.
  const char* const index =
      2 * segments <= std::numeric_limits<std::int32_t>::max() ? "int" : "uint";
  return fmt::format(
      "ply\nformat binary_little_endian 1.0\ncomment lsys: {0}\nelement vertex {1}\n"
      "property {2} x\nproperty {2} y\nproperty {2} z\n"
      "element edge {3}\nproperty {4} vertex1\nproperty {4} vertex2\nend_header\n",
      ply_comment(system.name), 2 * segments, real, segments, index);
}

template <class Real>
void write_ply_as(Job& job, Part part, const WriteAt& write) {
  using Vertices = std::array<Real, 6>;
  const std::uint64_t segments = job.counts().segments.get_ui();
  if (2 * segments > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError(fmt::format(
        "PLY numbers vertices in 32 bits, too few for {} segments; write .npy", segments));
  }
  const std::string header =
      ply_header(job.system(), segments, sizeof(Real) == 4 ? "float" : "double");
  const kernels::Interval window = part.of(segments);
  if (part.index == 0) write(0, header);

  std::uint64_t at = header.size() + window.begin * sizeof(Vertices);
  const auto flush = [&](auto& records) {
    const std::string_view bytes = as_text(std::span(std::as_const(records)));
    write(std::exchange(at, at + bytes.size()), bytes);
    records.clear();
  };
  std::vector<Vertices> vertices;
  job.stream<Real>({.overlapped = true, .window = window}, [&](const SegmentChunk<Real>& chunk) {
    for (const auto& line : chunk.lines) {
      vertices.push_back({line.x0, line.y0, 0, line.x1, line.y1, 0});
      if (vertices.size() == kPlyBatch) flush(vertices);
    }
  });
  flush(vertices);

  at = header.size() + segments * sizeof(Vertices) + window.begin * sizeof(Edge);
  std::vector<Edge> edges;
  for (auto i = static_cast<std::uint32_t>(window.begin); i < window.end; ++i) {
    edges.push_back({2 * i, 2 * i + 1});
    if (edges.size() == kPlyBatch) flush(edges);
  }
  flush(edges);
}

void check_ply(Job& job, const Output& output, Demand disk) {
  disk.bytes_per_segment = 6.0 * real_bytes(output) + sizeof(Edge);
  job.guard_drawing(disk);
}

void write_ply_part(Job& job, const Output& output, Part part, const WriteAt& write) {
  (output.precision == Precision::float32 ? write_ply_as<float> : write_ply_as<double>)(job, part,
                                                                                        write);
}

}  // namespace

const Format kPlyFormat{"ply",     /*is_binary=*/true,          /*draws=*/true,
                        check_ply, write_whole<write_ply_part>, write_ply_part};

}  // namespace lsys
