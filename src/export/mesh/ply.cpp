// Binary PLY: two vertices and an edge for each segment, and faces for the polygons.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <vector>

#include "export/format.hpp"
#include "export/in_space.hpp"
#include "export/mesh/skeleton.hpp"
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

struct PlyCounts {
  std::uint64_t vertices = 0;
  std::uint64_t segments = 0;
  std::uint64_t triangles = 0;
};

std::string ply_header(const System& system, const PlyCounts& counts, std::size_t real_bytes,
                       bool has_looks) {
  const auto [vertices, segments, triangles] = counts;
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
      "property {2} x\nproperty {2} y\nproperty {2} z\n{6}"
      "{5}element edge {3}\nproperty {4} vertex1\nproperty {4} vertex2\nend_header\n",
      ply_comment(system.name), vertices, real_bytes == 4 ? "float" : "double", segments, index,
      triangles > 0 ? faces : "",
      has_looks
          ? "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty float width\n"
          : "");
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
  const std::uint64_t segments = job.segments().get_ui();
  std::uint64_t triangles = 0;
  job.figure().stream_triangles(false, [&](auto batch) { triangles += batch.size(); });
  const std::string header = ply_header(
      job.system(), {2 * segments + 3 * triangles, segments, triangles}, sizeof(Real), false);
  const kernels::Interval window = part.of(segments);
  if (part.index == 0) write(0, header);

  Records vertices(write, header.size() + 2 * window.begin * kVertexBytes);
  stream_in_space<Real>(job, window, [&](const auto& chunk) {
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

/// Each kind of element must be in one run, so the figure is walked once for each.
template <class Real>
void write_joined_ply(Job& job, const WriteAt& write) {
  PlyCounts counts;
  walk_skeleton(job, {[&](const SkeletonVertex& /*vertex*/) { ++counts.vertices; },
                      [&](auto... /*ends*/) { ++counts.segments; },
                      [&](auto... /*corners*/) { ++counts.triangles; }});
  const std::string header = ply_header(job.system(), counts, sizeof(Real), true);
  write(0, header);
  Records records(write, header.size());
  const auto vertex = [&](const SkeletonVertex& one) {
    records.add(one.position.as<Real>());
    records.add(std::array{one.colour.red, one.colour.green, one.colour.blue});
    records.add(static_cast<float>(one.width));
  };
  const auto line = [&](auto... ends) {
    records.add(std::array{static_cast<std::uint32_t>(ends)...});
  };
  const auto triangle = [&](auto... corners) {
    records.add(std::uint8_t{3});
    line(corners...);
  };
  walk_skeleton(job, {.vertex = vertex});
  if (counts.triangles > 0) walk_skeleton(job, {.triangle = triangle});
  walk_skeleton(job, {.line = line});
  records.flush();
}

void check_ply(Job& job, const Output& output, Demand disk) {
  if (output.joined) refuse_density(job);
  disk.bytes_per_segment = 6.0 * real_bytes(output) + sizeof(Edge);
  job.guard().check_drawing(disk);
}

void write_ply_part(Job& job, const Output& output, Part part, const WriteAt& write) {
  const bool is_single = output.precision == Precision::float32;
  if (output.joined)
    return (is_single ? write_joined_ply<float> : write_joined_ply<double>)(job, write);
  (is_single ? write_ply_as<float> : write_ply_as<double>)(job, part, write);
}

}  // namespace

const Format kPlyFormat{"ply",          /*is_binary=*/true,          Holds::geometry,
                        check_ply,      write_whole<write_ply_part>, write_ply_part,
                        &Output::joined};

}  // namespace lsys
