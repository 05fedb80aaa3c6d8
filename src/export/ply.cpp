// Binary PLY: two vertices and an edge for each segment, and faces for the polygons.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <vector>

#include "export/format.hpp"
#include "export/in_space.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

constexpr std::size_t kPlyBatchBytes = 1 << 18;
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

std::string ply_header(const System& system, std::uint64_t segments, std::uint64_t triangles,
                       const char* real) {
  const std::uint64_t vertices = 2 * segments + 3 * triangles;
  if (vertices > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError(fmt::format(
        "PLY numbers vertices in 32 bits, too few for {} segments; write .npy", segments));
  }
  // More readers know int than uint.
  const char* const index = vertices <= std::numeric_limits<std::int32_t>::max() ? "int" : "uint";
  const std::string faces =
      fmt::format("element face {}\nproperty list uchar {} vertex_indices\n", triangles, index);
  return fmt::format(
      "ply\nformat binary_little_endian 1.0\ncomment lsys: {0}\nelement vertex {1}\n"
      "property {2} x\nproperty {2} y\nproperty {2} z\n"
      "{5}element edge {3}\nproperty {4} vertex1\nproperty {4} vertex2\nend_header\n",
      ply_comment(system.name), vertices, real, segments, index, triangles > 0 ? faces : "");
}

/// Gathers records into large writes, from some offset on.
class Records {
 public:
  Records(const WriteAt& write, std::uint64_t offset) : write_(write), offset_(offset) {}

  template <class Record>
  void add(const Record& record) {
    if (size_ + sizeof record > bytes_.size()) flush();
    std::memcpy(&bytes_[size_], &record, sizeof record);
    size_ += sizeof record;
  }

  void flush() {
    write_(offset_, {bytes_.data(), size_});
    offset_ += std::exchange(size_, 0);
  }

 private:
  const WriteAt& write_;
  std::uint64_t offset_;
  std::vector<char> bytes_ = std::vector<char>(kPlyBatchBytes);
  std::size_t size_ = 0;
};

/// The first part also writes the polygons, whose vertices follow those of the segments.
template <class Real>
void write_ply_as(Job& job, Part part, const WriteAt& write) {
  constexpr std::size_t kVertexBytes = 3 * sizeof(Real);
  constexpr std::size_t kFaceBytes = 1 + 3 * sizeof(std::uint32_t);
  const std::uint64_t segments = job.counts().segments.get_ui();
  std::uint64_t triangles = 0;
  job.figure().stream_triangles(false, [&](auto batch) { triangles += batch.size(); });
  const std::string header =
      ply_header(job.system(), segments, triangles, sizeof(Real) == 4 ? "float" : "double");
  const kernels::Interval window = part.of(segments);
  if (part.index == 0) write(0, header);

  Records vertices(write, header.size() + 2 * window.begin * kVertexBytes);
  stream_in_space<Real>(job, {.overlapped = true, .window = window}, [&](const auto& chunk) {
    for (const auto& line : chunk.lines) vertices.add(in_space(line));
  });
  vertices.flush();

  const std::uint64_t after_segments = header.size() + 2 * segments * kVertexBytes;
  if (part.index == 0 && triangles > 0) {
    Records polygons(write, after_segments);
    job.figure().stream_triangles(false, [&](std::span<const kernels::Triangle> batch) {
      for (const auto& [a, b, c, shade] : batch)
        polygons.add(
            std::array{a.template as<Real>(), b.template as<Real>(), c.template as<Real>()});
    });
    for (auto i = static_cast<std::uint32_t>(2 * segments); i < 2 * segments + 3 * triangles;
         i += 3) {
      polygons.add(std::uint8_t{3});
      polygons.add(std::array{i, i + 1, i + 2});
    }
    polygons.flush();
  }

  Records edges(write, after_segments + triangles * (3 * kVertexBytes + kFaceBytes) +
                           window.begin * sizeof(Edge));
  for (auto i = static_cast<std::uint32_t>(window.begin); i < window.end; ++i)
    edges.add(Edge{2 * i, 2 * i + 1});
  edges.flush();
}

void check_ply(Job& job, const Output& output, Demand disk) {
  disk.bytes_per_segment = 6.0 * real_bytes(output) + sizeof(Edge);
  job.guard().check_drawing(disk);
}

void write_ply_part(Job& job, const Output& output, Part part, const WriteAt& write) {
  (output.precision == Precision::float32 ? write_ply_as<float> : write_ply_as<double>)(job, part,
                                                                                        write);
}

}  // namespace

const Format kPlyFormat{"ply",     /*is_binary=*/true,          /*draws=*/true,
                        check_ply, write_whole<write_ply_part>, write_ply_part};

}  // namespace lsys
