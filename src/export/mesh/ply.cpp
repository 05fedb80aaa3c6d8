// Binary PLY: two vertices and an edge for each segment, and faces for the polygons.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <deque>
#include <limits>
#include <vector>

#include "export/format.hpp"
#include "export/in_space.hpp"
#include "export/mesh/skeleton.hpp"
#include "grammar/text.hpp"
#include "scene/organs.hpp"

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

/// `padding` lengthens its comment.
std::string ply_header(const System& system, const PlyCounts& counts, std::size_t real_bytes,
                       bool has_looks, bool has_organs, std::size_t padding = 0) {
  const auto [vertices, segments, triangles] = counts;
  if (vertices > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError(fmt::format(
        "PLY numbers vertices in 32 bits, too few for {} segments; write .npy", segments));
  }
  // More readers know int than uint.
  const char* const index = vertices <= std::numeric_limits<std::int32_t>::max() ? "int" : "uint";
  const std::string faces =
      fmt::format("element face {}\nproperty list uchar {} vertex_indices\n", triangles, index);
  std::string kinds;
  int number = 0;
  for (const std::string& kind : has_organs ? organ_kinds(system) : std::vector<std::string>{})
    kinds += fmt::format("comment organ_kind {} {}\n", number++, ply_comment(kind));
  return fmt::format(
      "ply\nformat binary_little_endian 1.0\ncomment lsys: {0}\n{7}element vertex {1}\n"
      "property {2} x\nproperty {2} y\nproperty {2} z\n{6}{8}"
      "{5}element edge {3}\nproperty {4} vertex1\nproperty {4} vertex2\nend_header\n",
      ply_comment(system.name) + std::string(padding, ' '), vertices,
      real_bytes == 4 ? "float" : "double", segments, index, triangles > 0 ? faces : "",
      has_looks
          ? "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty float width\n"
          : "",
      kinds, has_organs ? "property int organ\nproperty int organ_kind\n" : "");
}

/// A header whose length is settled before its counts are known.
class PlyHeader {
 public:
  PlyHeader(Scene& scene, std::size_t real_bytes, bool is_joined, bool has_organs)
      : system_(scene.system()),
        real_bytes_(real_bytes),
        is_joined_(is_joined),
        has_organs_(has_organs) {
    constexpr std::uint64_t kMost = std::numeric_limits<std::uint32_t>::max();
    const std::uint64_t segments = scene.segments().get_ui();
    PlyCounts longest{(is_joined ? 1 : 2) * segments, segments, 0};
    if (is_joined || scene.features().has_polygons)
      longest.vertices = std::max(longest.vertices, kMost);
    if (scene.features().has_polygons) longest.triangles = 10 * kMost;
    size_ = ply_header(system_, longest, real_bytes, is_joined, has_organs).size();
  }

  std::size_t size() const { return size_; }

  std::string with(const PlyCounts& counts) const {
    const std::size_t bare =
        ply_header(system_, counts, real_bytes_, is_joined_, has_organs_).size();
    return ply_header(system_, counts, real_bytes_, is_joined_, has_organs_, size_ - bare);
  }

 private:
  const System& system_;
  std::size_t real_bytes_;
  bool is_joined_;
  bool has_organs_;
  std::size_t size_;
};

/// Gathers records into large writes.
class Records {
 public:
  /// The organs must outlive it.
  Records(ByteSink sink, const std::optional<Organs>& organs)
      : sink_(std::move(sink)), organs_(organs) {}

  bool has_organs() const { return organs_.has_value(); }

  template <class... Fields>
  void add(const Fields&... fields) {
    if (size_ + (... + sizeof fields) > bytes_.size()) flush();
    char* output = &bytes_[size_];
    size_ += (... + sizeof fields);
    (...,
     (output = static_cast<char*>(std::memcpy(output, &fields, sizeof fields)) + sizeof fields));
  }

  /// Ends a vertex of a segment, or of a polygon.
  void add_organ(std::uint64_t shape, bool is_corner) {
    if (!organs_) return;
    const std::uint32_t row = is_corner ? organs_->of_outline(shape) : organs_->of_segment(shape);
    add(row, organs_->rows[row].kind);
  }

  template <class... Numbers>
  void add_element(Numbers... numbers) {
    const std::array vertices{static_cast<std::uint32_t>(numbers)...};
    vertices.size() == 3 ? add(std::uint8_t{3}, vertices) : add(vertices);
  }

  void flush() { sink_({bytes_.data(), std::exchange(size_, 0)}); }

 private:
  ByteSink sink_;
  const std::optional<Organs>& organs_;
  std::vector<char> bytes_ = std::vector<char>(kPlyBatchBytes);
  std::size_t size_ = 0;
};

template <class Real>
void add_segment_ends(Scene& scene, kernels::Interval window, Records& records) {
  std::uint64_t segment = window.begin;
  stream_in_space<Real>(scene, window, [&](const auto& chunk) {
    if (!records.has_organs()) {
      for (const auto& line : chunk.lines) records.add(in_space(line));
      return;
    }
    for (const auto& line : chunk.lines) {
      const auto [x0, y0, z0, x1, y1, z1] = in_space(line);
      records.add(x0, y0, z0);
      records.add_organ(segment, false);
      records.add(x1, y1, z1);
      records.add_organ(segment++, false);
    }
  });
}

/// Writes the polygons: their vertices, which follow those of the segments, and then their faces.
template <class Real>
PlyCounts add_polygons(Scene& scene, Records& records) {
  const std::uint64_t segments = scene.segments().get_ui();
  std::uint64_t triangles = 0;
  scene.stream_triangles([&](std::span<const kernels::Triangle> batch) {
    for (const auto& [a, b, c, shade, record] : batch) {
      for (const kernels::Vector3& corner : {a, b, c}) {
        records.add(corner.template as<Real>());
        records.add_organ(record, true);
      }
    }
    triangles += batch.size();
  });
  const PlyCounts counts{2 * segments + 3 * triangles, segments, triangles};
  for (std::uint64_t i = 2 * segments; i < counts.vertices; i += 3)
    records.add_element(i, i + 1, i + 2);
  return counts;
}

void add_edges(kernels::Interval window, Records& records) {
  for (std::size_t i = window.begin; i < window.end; ++i) records.add_element(2 * i, 2 * i + 1);
}

template <class Real>
PlyCounts add_loose_figure(Scene& scene, Records& records) {
  const kernels::Interval all{0, scene.segments().get_ui()};
  add_segment_ends<Real>(scene, all, records);
  const PlyCounts counts = add_polygons<Real>(scene, records);
  add_edges(all, records);
  return counts;
}

/// Each kind of element must be in one run. So faces and edges are kept while the vertices are
/// written, or else the figure is walked again for each.
template <class Real>
PlyCounts add_joined_figure(Scene& scene, Records& records) {
  const auto ignore = [](const auto&... /*element*/) {};
  const auto add_element = [&](auto... vertices) { records.add_element(vertices...); };
  PlyCounts counts;
  std::deque<MeshTriangle> faces;
  std::deque<std::uint32_t> starts;  // An edge ends at the first vertex that is new.
  const std::size_t most_kept = scene.options().memory / 4;
  const auto fits = [&] {
    return counts.segments * sizeof starts[0] + counts.triangles * sizeof faces[0] <= most_kept;
  };
  walk_skeleton(
      scene,
      [&](const SkeletonVertex& one) {
        ++counts.vertices;
        records.add(one.position.as<Real>(), one.colour.red, one.colour.green, one.colour.blue,
                    static_cast<float>(one.width));
        records.add_organ(one.shape, one.is_corner);
      },
      [&](std::uint32_t from, std::uint64_t /*to*/) {
        ++counts.segments;
        if (fits()) starts.push_back(from);
      },
      [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
        ++counts.triangles;
        if (fits()) faces.push_back({a, b, c});
      });
  if (!fits()) {
    if (counts.triangles > 0) walk_skeleton(scene, ignore, ignore, add_element);
    walk_skeleton(scene, ignore, add_element, ignore);
    return counts;
  }
  for (const auto [a, b, c] : faces) add_element(a, b, c);
  std::uint32_t end = 0;
  for (const std::uint32_t start : starts) add_element(start, end = std::max(end, start) + 1);
  return counts;
}

template <class Real>
void write_ply_as(Scene& scene, bool is_joined, OutputFile& file) {
  const std::optional<Organs> organs = Organs::to_name(scene);
  const PlyHeader header(scene, sizeof(Real), is_joined, organs.has_value());
  const auto write_body = [&](const ByteSink& sink) {
    Records records(sink, organs);
    const PlyCounts counts = is_joined ? add_joined_figure<Real>(scene, records)
                                       : add_loose_figure<Real>(scene, records);
    records.flush();
    return header.with(counts);
  };
  if (is_joined || scene.features().has_polygons)
    return file.write_with_header(header.size(), write_body);
  const std::uint64_t segments = scene.segments().get_ui();
  file.write(header.with({2 * segments, segments, 0}));
  write_body([&](std::string_view bytes) { file.write(bytes); });
}

/// The first part also writes the header and the polygons.
template <class Real>
void write_ply_share_as(Scene& scene, Share share, const WriteAt& write) {
  const std::optional<Organs> organs = Organs::to_name(scene);
  const std::size_t vertex_bytes = 3 * sizeof(Real) + (organs ? 2 * sizeof(std::int32_t) : 0);
  constexpr std::size_t kFaceBytes = 1 + sizeof(MeshTriangle);
  const PlyHeader header(scene, sizeof(Real), false, organs.has_value());
  const std::uint64_t segments = scene.segments().get_ui();
  const kernels::Interval window = share.of(segments);
  std::uint64_t offset = header.size() + 2 * window.begin * vertex_bytes;
  Records records(
      [&](std::string_view bytes) { write(std::exchange(offset, offset + bytes.size()), bytes); },
      organs);
  add_segment_ends<Real>(scene, window, records);
  records.flush();

  const std::uint64_t after_segments = offset = header.size() + 2 * segments * vertex_bytes;
  Records nowhere([](std::string_view /*bytes*/) {}, organs);
  const PlyCounts counts = add_polygons<Real>(scene, share.index == 0 ? records : nowhere);
  records.flush();
  if (share.index == 0) write(0, header.with(counts));

  offset = after_segments + counts.triangles * (3 * vertex_bytes + kFaceBytes) +
           window.begin * sizeof(Edge);
  add_edges(window, records);
  records.flush();
}

void check_ply(Scene& scene, const Output& output, Demand disk) {
  if (output.joined) refuse_density(scene);
  disk.bytes_per_segment = 6.0 * real_bytes(output) + sizeof(Edge);
  disk.bytes_per_polygon = 9.0 * real_bytes(output) + sizeof(MeshTriangle);
  scene.guard().check_drawing(disk);
}

void write_ply(Scene& scene, const Output& output, OutputFile& file) {
  (real_bytes(output) == 4 ? write_ply_as<float> : write_ply_as<double>)(scene, output.joined,
                                                                         file);
}

void write_ply_share(Scene& scene, const Output& output, Share share, const WriteAt& write) {
  (real_bytes(output) == 4 ? write_ply_share_as<float> : write_ply_share_as<double>)(scene, share,
                                                                                     write);
}

}  // namespace

const Format kPlyFormat{"ply",     /*is_binary=*/true, Holds::geometry, check_ply,
                        write_ply, write_ply_share,    &Output::joined};

}  // namespace lsys
