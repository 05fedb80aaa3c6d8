#include "export/mesh/gltf_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "export/format.hpp"
#include "readers/json_writer.hpp"

namespace lsys {
namespace {

static_assert(sizeof(MeshVertex) == 32);
constexpr std::array kMaterialNames{"wood", "leaves"};

/// What the header needs to know of a mesh, and its bytes if there was room for them.
struct MeasuredMesh {
  const PlacedMesh* mesh;
  std::uint64_t vertices = 0;
  std::uint64_t triangles = 0;
  std::array<double, 3> min{INFINITY, INFINITY, INFINITY};
  std::array<double, 3> max{-INFINITY, -INFINITY, -INFINITY};
  bool is_kept = true;
  std::array<std::vector<std::string>, 2> kept{};  // Pieces of the vertices, and of the triangles.

  std::uint64_t vertex_bytes() const { return vertices * sizeof(MeshVertex); }
  std::uint64_t triangle_bytes() const { return triangles * sizeof(MeshTriangle); }
  std::uint64_t bytes() const { return vertex_bytes() + triangle_bytes(); }
};

void make_mesh(Workers& workers, const PlacedMesh& mesh, bool has_triangles, const MeshSink& sink) {
  MeshMaker maker(workers, has_triangles, sink);
  mesh.make(maker);
}

MeasuredMesh measure_mesh(Workers& workers, const PlacedMesh& mesh, std::uint64_t bytes_before,
                          std::size_t memory) {
  MeasuredMesh found{&mesh};
  make_mesh(workers, mesh, true,
            [&](std::span<const MeshVertex> vertices, std::span<const MeshTriangle> triangles) {
              for (const MeshVertex& vertex : vertices) {
                const std::array<double, 3> point{vertex.position.x, vertex.position.y,
                                                  vertex.position.z};
                for (int axis = 0; axis < 3; ++axis) {
                  if (!std::isfinite(point[axis]))
                    throw InputError("the figure is too large for the single precision of .glb");
                  found.min[axis] = std::min(found.min[axis], point[axis]);
                  found.max[axis] = std::max(found.max[axis], point[axis]);
                }
              }
              found.vertices += vertices.size();
              found.triangles += triangles.size();
              if (static_cast<double>(bytes_before + found.bytes()) > kMostGlbBytes)
                refuse_large_glb();
              found.is_kept = bytes_before + found.bytes() <= memory;
              if (found.is_kept) {
                found.kept[0].emplace_back(as_text(vertices));
                found.kept[1].emplace_back(as_text(triangles));
              } else {
                found.kept = {};
              }
            });
  return found;
}

/// As x, y, z and w. Shepperd's method: each row is the quaternion times one of its components,
/// and the longest loses least.
std::array<float, 4> quaternion_of(const kernels::Axes<double>& axes) {
  const auto& [x, y, z, shift] = axes;
  const std::array<std::array<double, 4>, 4> rows{
      {{1 + x.x - y.y - z.z, x.y + y.x, x.z + z.x, y.z - z.y},
       {x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y, z.x - x.z},
       {x.z + z.x, y.z + z.y, 1 - x.x - y.y + z.z, x.y - y.x},
       {y.z - z.y, z.x - x.z, x.y - y.x, 1 + x.x + y.y + z.z}}};
  std::size_t best = 0;
  for (std::size_t i = 1; i < 4; ++i) best = rows[i][i] > rows[best][best] ? i : best;
  std::array<float, 4> quaternion{};
  for (std::size_t i = 0; i < 4; ++i)
    quaternion[i] = static_cast<float>(rows[best][i] / (2 * std::sqrt(rows[best][best])));
  return quaternion;
}

std::string node_at(const kernels::Axes<double>& place, std::size_t mesh, std::string_view name) {
  std::string json = fmt::format(R"({{"name":"{}","mesh":{})", name, mesh);
  if (const auto rotation = quaternion_of(place); rotation != std::array<float, 4>{0, 0, 0, 1})
    json += fmt::format(R"(,"rotation":[{}])", fmt::join(rotation, ","));
  const auto [x, y, z] = place.position.as<float>();
  if (!std::isfinite(x + y + z))
    throw InputError("the figure is too large for the single precision of .glb");
  if (x != 0 || y != 0 || z != 0) json += fmt::format(R"(,"translation":[{},{},{}])", x, y, z);
  return json + '}';
}

/// A JSON array that grows.
class JsonList {
 public:
  /// Returns its index.
  std::size_t add(std::string_view json) {
    text_.append(size_ == 0 ? "" : ",").append(json);
    return size_++;
  }
  const std::string& items() const { return text_; }

 private:
  std::string text_;
  std::size_t size_ = 0;
};

std::string describe_scene(const std::string& name, const std::vector<MeasuredMesh>& measured) {
  const std::string start = R"({"asset":{"version":"2.0","generator":"lsys"},"scene":0,)";
  if (measured.empty()) return start + R"("scenes":[{}]})";
  JsonList nodes;
  JsonList children;
  JsonList meshes;
  JsonList views;
  JsonList accessors;
  JsonList materials;
  std::array<std::optional<std::size_t>, kMaterialNames.size()> material_numbers;
  std::uint64_t offset = 0;
  for (const MeasuredMesh& one : measured) {
    const std::size_t view = views.add(fmt::format(
        R"({{"buffer":0,"byteOffset":{},"byteLength":{},"byteStride":32,"target":34962}})", offset,
        one.vertex_bytes()));
    views.add(fmt::format(R"({{"buffer":0,"byteOffset":{},"byteLength":{},"target":34963}})",
                          offset + one.vertex_bytes(), one.triangle_bytes()));
    offset += one.bytes();
    const auto attribute = [&](int at, std::string_view details) {
      return accessors.add(fmt::format(R"({{"bufferView":{},"byteOffset":{},"count":{},{}}})", view,
                                       at, one.vertices, details));
    };
    const std::size_t first =
        attribute(0, fmt::format(R"("componentType":5126,"type":"VEC3","min":[{}],"max":[{}])",
                                 fmt::join(one.min, ","), fmt::join(one.max, ",")));
    attribute(12, R"("componentType":5126,"type":"VEC3")");
    attribute(24, R"("componentType":5123,"normalized":true,"type":"VEC4")");
    accessors.add(
        fmt::format(R"({{"bufferView":{},"componentType":5125,"count":{},"type":"SCALAR"}})",
                    view + 1, 3 * one.triangles));

    const bool is_leaves = one.mesh->material == Material::leaves;
    const char* const kind = kMaterialNames[is_leaves ? 1 : 0];
    std::optional<std::size_t>& material = material_numbers[is_leaves ? 1 : 0];
    if (!material) {
      material = materials.add(fmt::format(
          R"({{"name":"{}","doubleSided":{},"pbrMetallicRoughness":{{"metallicFactor":0,"roughnessFactor":{}}}}})",
          kind, is_leaves, is_leaves ? 0.6 : 0.9));
    }
    const std::size_t mesh = meshes.add(fmt::format(
        R"({{"name":"{}","primitives":[{{"attributes":{{"POSITION":{},"NORMAL":{},"COLOR_0":{}}},"indices":{},"material":{}}}]}})",
        kind, first, first + 1, first + 2, first + 3, *material));
    for (const auto& place : one.mesh->places)
      children.add(std::to_string(1 + nodes.add(node_at(place, mesh, kind))));
  }
  return start +
         fmt::format(
             R"("scenes":[{{"nodes":[0]}}],"nodes":[{{"name":{},"children":[{}]}},{}],"meshes":[{}],)"
             R"("materials":[{}],"buffers":[{{"byteLength":{}}}],"bufferViews":[{}],"accessors":[{}]}})",
             json_string(name), children.items(), nodes.items(), meshes.items(), materials.items(),
             offset, views.items(), accessors.items());
}

void write_words(OutputFile& file, std::initializer_list<std::uint64_t> values) {
  const std::vector<std::uint32_t> words(values.begin(), values.end());
  file.write(as_text(std::span(words)));
}

}  // namespace

void refuse_large_glb() {
  throw InputError(
      "a .glb holds at most 4 GiB, and this figure takes more; lower -n, try --instanced, or write "
      ".ply");
}

void write_gltf(Workers& workers, const std::string& name, const std::vector<PlacedMesh>& meshes,
                std::size_t memory, OutputFile& file) {
  std::vector<MeasuredMesh> measured;
  std::uint64_t bytes = 0;
  for (const PlacedMesh& mesh : meshes) {
    MeasuredMesh one = measure_mesh(workers, mesh, bytes, memory);
    if (one.triangles == 0) continue;
    bytes += one.bytes();
    measured.push_back(std::move(one));
  }
  std::string json = describe_scene(name, measured);
  json.append((4 - json.size() % 4) % 4, ' ');
  const std::uint64_t total = 20 + json.size() + (bytes > 0 ? 8 + bytes : 0);
  if (static_cast<double>(total) > kMostGlbBytes) refuse_large_glb();

  write_words(file, {0x46546C67 /* glTF */, 2, total, json.size(), 0x4E4F534A /* JSON */});
  file.write(json);
  if (bytes > 0) write_words(file, {bytes, 0x004E4942 /* BIN */});
  for (const MeasuredMesh& one : measured) {
    for (const std::size_t part : {0, 1}) {
      for (const std::string& piece : one.kept[part]) file.write(piece);
      if (one.is_kept) continue;
      make_mesh(workers, *one.mesh, part == 1, [&](auto vertices, auto triangles) {
        file.write(part == 0 ? as_text(vertices) : as_text(triangles));
      });
    }
  }
}

}  // namespace lsys
