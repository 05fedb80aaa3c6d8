// Binary glTF 2.0: one mesh of tubes and polygons, with a colour at each vertex.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "export/format.hpp"
#include "picture/palette.hpp"
#include "picture/scene.hpp"
#include "readers/json_writer.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

struct Vertex {
  kernels::Triple<float> position;
  kernels::Triple<float> normal;
  std::array<std::uint16_t, 4> colour;  // Linear, as glTF wants it.
};

constexpr std::uint32_t kSides = 8;
constexpr std::uint32_t kTubeVertices = 2 * kSides;
constexpr std::uint32_t kTubeIndices = 3 * (2 * kSides + 2 * (kSides - 2));
constexpr std::size_t kTubeBytes =
    kTubeVertices * sizeof(Vertex) + kTubeIndices * sizeof(std::uint32_t);
constexpr std::size_t kVertexBatch = 1 << 15;

/// The wall and the two ends, counter-clockwise from outside. Vertex 2i starts side i, and 2i + 1
/// ends it.
std::vector<std::uint32_t> tube_indices() {
  std::vector<std::uint32_t> indices;
  for (std::uint32_t side = 0; side < kSides; ++side) {
    const std::uint32_t a = 2 * side;
    const std::uint32_t b = (a + 2) % kTubeVertices;
    indices.insert(indices.end(), {a, b, b + 1, a, b + 1, a + 1});
    if (side >= 2) indices.insert(indices.end(), {0, a, a - 2, 1, a - 1, a + 1});
  }
  return indices;
}

/// Makes the vertices of the tubes, then three for each triangle.
class Mesher {
 public:
  explicit Mesher(Job& job)
      : job_(job),
        frame_(frame_figure(job.system(), job.figure().outline(), {})),
        palette_(make_palette(frame_)) {}

  std::uint64_t tubes = 0;
  std::uint64_t triangles = 0;

  void run(const std::function<void(std::span<const Vertex>)>& sink) {
    tubes = triangles = 0;
    const auto flush = [&](std::size_t least) {
      if (vertices_.size() < least) return;
      sink(vertices_);
      vertices_.clear();
    };
    const kernels::ShadeRule rule = spread_shade_rule(job_, frame_);
    job_.figure().stream<Segment3<double>>({.with_attributes = true}, [&](const auto& chunk) {
      for (std::size_t i = 0; i < chunk.lines.size(); ++i) {
        add_tube(chunk.lines[i], chunk.attributes[i].width,
                 palette_[std::lround(255 * rule.of(tubes++, chunk.attributes[i]))]);
        flush(kVertexBatch);
      }
    });
    job_.figure().stream_triangles(false, [&](std::span<const kernels::Triangle> batch) {
      for (const auto& [a, b, c, colour] : batch) {
        const Vector3 normal = (b - a).cross(c - a);
        for (const Vector3& corner : {a, b, c})
          add(corner, normal * (1 / normal.length()),
              linear(palette_[polygon_shade(frame_, colour)]));
      }
      triangles += batch.size();
      flush(kVertexBatch);
    });
    flush(1);
  }

 private:
  static std::array<std::uint16_t, 4> linear(Color color) {
    const auto channel = [](std::uint8_t byte) {
      const double value = byte / 255.0;
      return static_cast<std::uint16_t>(
          65535 * (value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4)));
    };
    return {channel(color.red), channel(color.green), channel(color.blue), 65535};
  }

  void add(const Vector3& position, const Vector3& normal, std::array<std::uint16_t, 4> colour) {
    vertices_.push_back({position.as<float>(), normal.as<float>(), colour});
  }

  void add_tube(const Segment3<double>& line, float width, Color color) {
    const double radius =
        (width < 0 ? -width * frame_.line_width / frame_.scale : width * frame_.width_unit) / 2;
    const Vector3 from{line.x0, line.y0, line.z0};
    const Vector3 to{line.x1, line.y1, line.z1};
    const double length = (to - from).length();
    const Vector3 along = length > 0 ? (to - from) * (1 / length) : Vector3{0, 1, 0};
    Vector3 across = along.cross(std::abs(along.z) < 0.9 ? Vector3{0, 0, 1} : Vector3{1, 0, 0});
    across = across * (1 / across.length());
    const auto colour = linear(color);
    for (std::uint32_t side = 0; side < kSides; ++side) {
      const auto [cos, sin] = kernels::unit_vector(side, kSides);
      const Vector3 normal = across * cos + along.cross(across) * sin;
      add(from + normal * radius, normal, colour);
      add(to + normal * radius, normal, colour);
    }
  }

  Job& job_;
  Frame frame_;
  Palette palette_;
  std::vector<Vertex> vertices_;
};

struct MeshSize {
  std::uint64_t vertices = 0;
  std::uint64_t indices = 0;
  std::array<float, 3> min{INFINITY, INFINITY, INFINITY};
  std::array<float, 3> max{-INFINITY, -INFINITY, -INFINITY};

  std::uint64_t vertex_bytes() const { return vertices * sizeof(Vertex); }
  std::uint64_t bytes() const { return vertex_bytes() + indices * sizeof(std::uint32_t); }
};

std::string describe_scene(const System& system, const MeshSize& size) {
  std::string json = R"({"asset":{"version":"2.0","generator":"lsys"},"scene":0,)";
  const auto exactly = [](const std::array<float, 3>& point) {
    return fmt::format("[{},{},{}]", double{point[0]}, double{point[1]}, double{point[2]});
  };
  if (size.vertices == 0) {
    json += R"("scenes":[{}]})";
  } else {
    json += fmt::format(
        R"("scenes":[{{"nodes":[0]}}],"nodes":[{{"mesh":0,"name":{0}}}],)"
        R"("meshes":[{{"primitives":[{{"attributes":{{"POSITION":0,"NORMAL":1,"COLOR_0":2}},"indices":3,"material":0}}]}}],)"
        R"("materials":[{{"doubleSided":true,"pbrMetallicRoughness":{{"metallicFactor":0,"roughnessFactor":0.8}}}}],)"
        R"("buffers":[{{"byteLength":{1}}}],"bufferViews":[)"
        R"({{"buffer":0,"byteLength":{2},"byteStride":32,"target":34962}},)"
        R"({{"buffer":0,"byteOffset":{2},"byteLength":{3},"target":34963}}],"accessors":[)"
        R"({{"bufferView":0,"componentType":5126,"count":{4},"type":"VEC3","min":{6},"max":{7}}},)"
        R"({{"bufferView":0,"byteOffset":12,"componentType":5126,"count":{4},"type":"VEC3"}},)"
        R"({{"bufferView":0,"byteOffset":24,"componentType":5123,"normalized":true,"count":{4},"type":"VEC4"}},)"
        R"({{"bufferView":1,"componentType":5125,"count":{5},"type":"SCALAR"}}]}})",
        json_string(system.name), size.bytes(), size.vertex_bytes(),
        size.bytes() - size.vertex_bytes(), size.vertices, size.indices, exactly(size.min),
        exactly(size.max));
  }
  return json.append((4 - json.size() % 4) % 4, ' ');
}

void check_glb_size(double bytes) {
  if (bytes <= std::numeric_limits<std::uint32_t>::max()) return;
  throw InputError(
      fmt::format("a .glb holds at most 4 GiB, and these tubes take {}; lower -n, or write .ply",
                  format_bytes(bytes)));
}

void check_glb(Job& job, const Output& /*output*/, Demand disk) {
  refuse_density(job);
  disk.bytes_per_segment = kTubeBytes;
  job.guard().check_drawing(disk);
  check_glb_size(job.counts().segments.get_d() * kTubeBytes);
}

void write_glb(Job& job, const Output& /*output*/, OutputFile& file) {
  static_assert(sizeof(Vertex) == 32);
  Mesher mesher(job);
  MeshSize size;
  mesher.run([&](std::span<const Vertex> vertices) {  // The header needs the exact bounds.
    size.vertices += vertices.size();
    for (const Vertex& vertex : vertices) {
      const std::array point{vertex.position.x, vertex.position.y, vertex.position.z};
      for (int axis = 0; axis < 3; ++axis) {
        if (!std::isfinite(point[axis]))
          throw InputError("the figure is too large for the single precision of .glb");
        size.min[axis] = std::min(size.min[axis], point[axis]);
        size.max[axis] = std::max(size.max[axis], point[axis]);
      }
    }
  });
  size.indices = mesher.tubes * kTubeIndices + 3 * mesher.triangles;
  const std::string json = describe_scene(job.system(), size);
  const std::uint64_t total = 20 + json.size() + (size.vertices > 0 ? 8 + size.bytes() : 0);
  check_glb_size(static_cast<double>(total));

  std::vector<std::uint32_t> words;
  const auto flush = [&] {
    file.write(as_text(std::span<const std::uint32_t>(std::exchange(words, {}))));
  };
  words = {0x46546C67 /* glTF */, 2, static_cast<std::uint32_t>(total),
           static_cast<std::uint32_t>(json.size()), 0x4E4F534A /* JSON */};
  flush();
  file.write(json);
  if (size.vertices == 0) return;
  words = {static_cast<std::uint32_t>(size.bytes()), 0x004E4942 /* BIN */};
  flush();
  mesher.run([&](std::span<const Vertex> vertices) { file.write(as_text(vertices)); });

  const std::vector<std::uint32_t> pattern = tube_indices();
  for (std::uint32_t first = 0; first < size.vertices;) {
    if (first < mesher.tubes * kTubeVertices) {
      for (const std::uint32_t index : pattern) words.push_back(first + index);
      first += kTubeVertices;
    } else {
      words.push_back(first++);
    }
    if (words.size() >= kVertexBatch) flush();
  }
  flush();
}

}  // namespace

const Format kGlbFormat{"glb", /*is_binary=*/true, /*draws=*/true, check_glb, write_glb};

}  // namespace lsys
