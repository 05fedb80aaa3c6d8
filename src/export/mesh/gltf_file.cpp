#include "export/mesh/gltf_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "export/format.hpp"
#include "readers/json_writer.hpp"

namespace lsys {
namespace {

static_assert(sizeof(MeshVertex) == 32);
constexpr std::array kMaterialNames{"wood", "leaves"};

/// What the header needs to know of a mesh.
struct MeasuredMesh {
  const PlacedMesh* mesh;
  std::uint64_t vertices = 0;
  std::uint64_t triangles = 0;
  MeshBounds bounds{};

  std::uint64_t vertex_bytes() const { return vertices * sizeof(MeshVertex); }
  std::uint64_t triangle_bytes() const { return triangles * sizeof(MeshTriangle); }
  std::uint64_t bytes() const { return vertex_bytes() + triangle_bytes(); }
};

/// The faces of pieces of a mesh, until their triangles are due.
class KeptFaces {
 public:
  void add(MeshBuilder& piece) {
    bytes_ += sizeof pieces_[0] + piece.faces.bytes();
    pieces_.emplace_back(std::exchange(vertices_, vertices_ + piece.vertices().size()),
                         std::move(piece.faces));
  }

  std::size_t bytes() const { return bytes_; }

  /// Writes the kept triangles. It is empty afterwards, and goes on numbering vertices where these
  /// ended.
  void write(Workers& workers, const ByteSink& sink) {
    std::vector<std::vector<MeshTriangle>> spelled(workers.slots());
    workers.in_order(
        pieces_.size(),
        [&](std::size_t i, std::size_t slot) {
          pieces_[i].second.spell_out(pieces_[i].first, spelled[slot]);
        },
        [&](std::size_t slot) { sink(as_text<MeshTriangle>(spelled[slot])); });
    pieces_.clear();
    bytes_ = 0;
  }

 private:
  std::vector<std::pair<std::uint32_t, Faces>> pieces_;  // Each with its first vertex.
  std::uint32_t vertices_ = 0;
  std::size_t bytes_ = 0;
};

/// Writes its vertices and then its triangles. It is made again only if its faces exceed `memory`.
MeasuredMesh write_mesh(Workers& workers, const PlacedMesh& mesh, std::uint64_t bytes_before,
                        std::size_t memory, const ByteSink& sink) {
  MeasuredMesh found{&mesh};
  std::optional<KeptFaces> kept(std::in_place);
  MeshMaker maker(workers, [&](MeshBuilder& piece) {
    if (piece.faces.triangles() == 0) return;
    if (!piece.bounds.is_finite)
      throw InputError("the figure is too large for the single precision of .glb");
    found.bounds.add(piece.bounds);
    found.vertices += piece.vertices().size();
    found.triangles += piece.faces.triangles();
    if (static_cast<double>(bytes_before + found.bytes()) > kMostGlbBytes) refuse_large_glb();
    sink(as_text(piece.vertices()));
    if (kept) kept->add(piece);
    if (kept && kept->bytes() > memory) kept.reset();
  });
  mesh.make(maker);
  if (kept) {
    kept->write(workers, sink);
    return found;
  }
  Workers one_thread(1);
  kept.emplace();
  MeshMaker again(workers, [&](MeshBuilder& piece) {
    if (piece.faces.triangles() == 0) return;
    kept->add(piece);
    kept->write(one_thread, sink);
  });
  mesh.make(again);
  return found;
}

/// A rotation as x, y, z and w, by Shepperd's method: each of four rows is the quaternion times one
/// of its components, and the longest row loses the fewest digits.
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
  /// Appends an item, and returns its index.
  std::size_t add(std::string_view json) {
    text_.append(size_ == 0 ? "" : ",").append(json);
    return size_++;
  }
  const std::string& items() const { return text_; }

 private:
  std::string text_;
  std::size_t size_ = 0;
};

/// Prints floats with all the digits of a double, so that they read back as exactly those floats.
std::string as_doubles(const std::array<float, 3>& point) {
  return fmt::format("{},{},{}", double{point[0]}, double{point[1]}, double{point[2]});
}

std::string describe_scene(const RootNode& root, const std::vector<MeasuredMesh>& measured) {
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
                                 as_doubles(one.bounds.min), as_doubles(one.bounds.max)));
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
  const auto [x, y, z] = root.translation;
  const std::string translation =
      x != 0 || y != 0 || z != 0 ? fmt::format(R"(,"translation":[{},{},{}])", x, y, z) : "";
  return start +
         fmt::format(
             R"("scenes":[{{"nodes":[0]}}],"nodes":[{{"name":{}{},"children":[{}]}},{}],"meshes":[{}],)"
             R"("materials":[{}],"buffers":[{{"byteLength":{}}}],"bufferViews":[{}],"accessors":[{}]}})",
             json_string(root.name), translation, children.items(), nodes.items(), meshes.items(),
             materials.items(), offset, views.items(), accessors.items());
}

std::string as_words(std::initializer_list<std::uint64_t> values) {
  const std::vector<std::uint32_t> words(values.begin(), values.end());
  return std::string(as_text(std::span(words)));
}

/// The most that the JSON can take: that of meshes whose numbers are all as long as can be.
std::size_t room_for_json(const RootNode& root, const std::vector<PlacedMesh>& meshes) {
  constexpr std::uint64_t kLongestCount = 1'000'000'000;
  constexpr std::size_t kLongestBounds = std::size_t{6} * 24;
  std::vector<MeasuredMesh> longest;
  longest.reserve(meshes.size());
  for (const PlacedMesh& mesh : meshes) longest.push_back({&mesh, kLongestCount, kLongestCount});
  return (describe_scene(root, longest).size() + kLongestBounds * meshes.size() + 3) / 4 * 4;
}

}  // namespace

void refuse_large_glb() {
  throw InputError(
      "a .glb holds at most 4 GiB, and this figure takes more; lower -n, try --instanced, or write "
      ".ply");
}

void write_gltf(Workers& workers, const RootNode& root, const std::vector<PlacedMesh>& meshes,
                std::size_t memory, OutputFile& file) {
  constexpr std::size_t kBeforeJson = 20;
  constexpr std::size_t kBeforeBinary = 8;
  const std::size_t header_bytes = kBeforeJson + room_for_json(root, meshes) + kBeforeBinary;
  file.write_with_header(header_bytes, [&](const ByteSink& sink) {
    std::vector<MeasuredMesh> measured;
    std::uint64_t bytes = 0;
    for (const PlacedMesh& mesh : meshes) {
      const MeasuredMesh one = write_mesh(workers, mesh, header_bytes + bytes, memory, sink);
      if (one.triangles > 0) measured.push_back(one);
      bytes += one.bytes();
    }
    const std::string before_binary = bytes > 0 ? as_words({bytes, 0x004E4942 /* BIN */}) : "";
    std::string json = describe_scene(root, measured);
    json.resize(header_bytes - kBeforeJson - before_binary.size(), ' ');
    return as_words({0x46546C67 /* glTF */, 2, header_bytes + bytes, json.size(),
                     0x4E4F534A /* JSON */}) +
           json + before_binary;
  });
}

}  // namespace lsys
