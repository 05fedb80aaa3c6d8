#include "export/mesh/gltf_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "export/format.hpp"
#include "readers/json_writer.hpp"

namespace lsys {
namespace {

static_assert(sizeof(MeshVertex) == 32);

struct TexturedVertex {
  MeshVertex plain;
  std::array<float, 2> uv;
};

/// What the header needs to know of a mesh.
struct MeasuredMesh {
  const PlacedMesh* mesh;
  std::uint64_t vertices = 0;
  std::uint64_t triangles = 0;
  MeshBounds bounds{};

  std::size_t stride() const {
    return mesh->texture > 0 ? sizeof(TexturedVertex) : sizeof(MeshVertex);
  }
  std::uint64_t vertex_bytes() const { return vertices * stride(); }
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
    std::vector<TexturedVertex> textured;
    for (std::size_t i = 0; mesh.texture > 0 && i < piece.uvs.size(); ++i)
      textured.push_back({piece.vertices()[i], piece.uvs[i]});
    sink(mesh.texture > 0 ? as_text<TexturedVertex>(textured) : as_text(piece.vertices()));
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

std::string node_at(kernels::Axes<double> place, std::size_t mesh, std::string_view name) {
  std::string json = fmt::format(R"({{"name":{},"mesh":{})", name, mesh);
  kernels::Vector3 scale{place.heading.length(), place.left.length(), place.up.length()};
  if (!std::isfinite(static_cast<float>(scale.length())))
    throw InputError("the figure is too large for the single precision of .glb");
  if (place.heading.cross(place.left).dot(place.up) < 0) scale.x = -scale.x;
  place = {place.heading * (1 / scale.x), place.left * (1 / scale.y), place.up * (1 / scale.z),
           place.position};
  if (const auto [x, y, z] = scale.as<float>(); x != 1 || y != 1 || z != 1)
    json += fmt::format(R"(,"scale":[{},{},{}])", x, y, z);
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

/// The textures that some mesh has, in the order that their files follow the meshes.
std::vector<std::uint32_t> textures_of(const std::vector<MeasuredMesh>& measured) {
  std::set<std::uint32_t> used;
  for (const MeasuredMesh& one : measured) used.insert(one.mesh->texture);
  return {used.upper_bound(0), used.end()};
}

std::size_t padded_size(const std::string& bytes) { return (bytes.size() + 3) / 4 * 4; }

class SceneDescription {
 public:
  SceneDescription(const RootNode& root, const std::vector<MeasuredMesh>& measured)
      : root_(root), textures_(textures_of(measured)) {
    for (const MeasuredMesh& one : measured) add(one);
  }

  std::string json() && {
    const std::string start = R"({"asset":{"version":"2.0","generator":"lsys"},"scene":0,)";
    if (offset_ == 0) return start + R"("scenes":[{}]})";
    const auto [x, y, z] = root_.translation;
    const std::string translation =
        x != 0 || y != 0 || z != 0 ? fmt::format(R"(,"translation":[{},{},{}])", x, y, z) : "";
    const std::string textures = describe_textures();
    return start +
           fmt::format(
               R"("scenes":[{{"nodes":[0]}}],"nodes":[{{"name":{}{},"children":[{}]}},{}],"meshes":[{}],)"
               R"("materials":[{}],{}"buffers":[{{"byteLength":{}}}],"bufferViews":[{}],"accessors":[{}]}})",
               json_string(root_.name), translation, children_.items(), nodes_.items(),
               meshes_.items(), materials_.items(), textures, offset_, views_.items(),
               accessors_.items());
  }

 private:
  std::size_t add_view(std::uint64_t bytes, std::string_view details) {
    return views_.add(fmt::format(R"({{"buffer":0,"byteOffset":{},"byteLength":{}{}}})",
                                  std::exchange(offset_, offset_ + (bytes + 3) / 4 * 4), bytes,
                                  details));
  }

  void add(const MeasuredMesh& one) {
    const PlacedMesh& mesh = *one.mesh;
    const std::size_t view = add_view(
        one.vertex_bytes(), fmt::format(R"(,"byteStride":{},"target":34962)", one.stride()));
    add_view(one.triangle_bytes(), R"(,"target":34963)");
    std::string attributes;
    const auto attribute = [&](std::string_view name, int at, std::string_view details) {
      attributes += fmt::format(
          R"({}"{}":{})", at > 0 ? "," : "", name,
          accessors_.add(fmt::format(R"({{"bufferView":{},"byteOffset":{},"count":{},{}}})", view,
                                     at, one.vertices, details)));
    };
    attribute("POSITION", 0,
              fmt::format(R"("componentType":5126,"type":"VEC3","min":[{}],"max":[{}])",
                          as_doubles(one.bounds.min), as_doubles(one.bounds.max)));
    attribute("NORMAL", 12, R"("componentType":5126,"type":"VEC3")");
    if (mesh.colours.empty())
      attribute("COLOR_0", 24, R"("componentType":5123,"normalized":true,"type":"VEC4")");
    if (mesh.texture > 0) attribute("TEXCOORD_0", 32, R"("componentType":5126,"type":"VEC2")");
    const std::size_t indices = accessors_.add(
        fmt::format(R"({{"bufferView":{},"componentType":5125,"count":{},"type":"SCALAR"}})",
                    view + 1, 3 * one.triangles));
    const std::string name = json_string(mesh.name.empty() ? name_of_material(mesh) : mesh.name);
    std::map<std::size_t, std::size_t> by_material;
    for (std::size_t i = 0; i < mesh.places.size(); ++i) {
      const auto [entry, is_new] = by_material.try_emplace(
          material_of(mesh, mesh.colours.empty() ? Color{255, 255, 255} : mesh.colours[i]));
      if (is_new)
        entry->second = meshes_.add(fmt::format(
            R"({{"name":{},"primitives":[{{"attributes":{{{}}},"indices":{},"material":{}}}]}})",
            name, attributes, indices, entry->first));
      const std::string own = mesh.names.empty() ? name : json_string(mesh.names[i]);
      children_.add(std::to_string(1 + nodes_.add(node_at(mesh.places[i], entry->second, own))));
    }
  }

  std::string name_of_material(const PlacedMesh& mesh) const {
    return mesh.texture > 0                    ? root_.library->textures[mesh.texture - 1].name
           : mesh.material == Material::leaves ? "leaves"
                                               : "wood";
  }

  std::size_t material_of(const PlacedMesh& mesh, Color colour) {
    const auto [entry, is_new] = material_numbers_.try_emplace(
        {mesh.material, mesh.texture, std::bit_cast<std::uint32_t>(colour)});
    if (!is_new) return entry->second;
    std::string base;
    if (const VertexColour linear = vertex_colour(colour); colour != Color{255, 255, 255})
      base = fmt::format(R"("baseColorFactor":[{:.5f},{:.5f},{:.5f},1],)", linear[0] / 65535.0,
                         linear[1] / 65535.0, linear[2] / 65535.0);
    if (mesh.texture > 0)
      base += fmt::format(R"("baseColorTexture":{{"index":{}}},)",
                          std::ranges::find(textures_, mesh.texture) - textures_.begin());
    const bool is_masked =
        mesh.texture > 0 && root_.library->textures[mesh.texture - 1].image->cuts_out;
    const bool is_leaves = mesh.material == Material::leaves;
    return entry->second = materials_.add(fmt::format(
               R"({{"name":{},"doubleSided":{},{}"pbrMetallicRoughness":{{{}"metallicFactor":0,"roughnessFactor":{}}}}})",
               json_string(name_of_material(mesh)), is_leaves,
               is_masked ? R"("alphaMode":"MASK","alphaCutoff":0.5,)" : "", base,
               is_leaves ? 0.6 : 0.9));
  }

  std::string describe_textures() {
    if (textures_.empty()) return "";
    JsonList images;
    JsonList samplers;
    JsonList textures;
    for (const std::uint32_t number : textures_) {
      const ShapeLibrary::Texture& texture = root_.library->textures[number - 1];
      const std::string& file = *texture.image->file;
      images.add(fmt::format(R"({{"name":{},"mimeType":"image/{}","bufferView":{}}})",
                             json_string(texture.name), file[0] == '\xFF' ? "jpeg" : "png",
                             add_view(file.size(), "")));
      textures.add(
          fmt::format(R"({{"source":{0},"sampler":{0}}})",
                      samplers.add(fmt::format(
                          R"({{"magFilter":9729,"minFilter":9987,"wrapS":{0},"wrapT":{0}}})",
                          texture.tiles ? 10497 : 33071))));
    }
    return fmt::format(R"("images":[{}],"samplers":[{}],"textures":[{}],)", images.items(),
                       samplers.items(), textures.items());
  }

  const RootNode& root_;
  std::vector<std::uint32_t> textures_;
  JsonList nodes_, children_, meshes_, views_, accessors_, materials_;
  std::map<std::tuple<Material, std::uint32_t, std::uint32_t>, std::size_t> material_numbers_;
  std::uint64_t offset_ = 0;
};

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
  return (SceneDescription(root, longest).json().size() + kLongestBounds * meshes.size() + 3) / 4 *
         4;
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
    for (const std::uint32_t texture : textures_of(measured)) {
      std::string image = *root.library->textures[texture - 1].image->file;
      image.resize(padded_size(image));
      if (static_cast<double>(header_bytes + (bytes += image.size())) > kMostGlbBytes)
        refuse_large_glb();
      sink(image);
    }
    const std::string before_binary = bytes > 0 ? as_words({bytes, 0x004E4942 /* BIN */}) : "";
    std::string json = SceneDescription(root, measured).json();
    json.resize(header_bytes - kBeforeJson - before_binary.size(), ' ');
    return as_words({0x46546C67 /* glTF */, 2, header_bytes + bytes, json.size(),
                     0x4E4F534A /* JSON */}) +
           json + before_binary;
  });
}

}  // namespace lsys
