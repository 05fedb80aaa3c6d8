#include "grammar/shapes/mesh_files.hpp"

#include <fmt/format.h>
#include <tiny_gltf.h>
#include <tiny_obj_loader.h>

#include <cstring>
#include <map>

#include "grammar/text.hpp"
#include "lsys/error.hpp"

namespace lsys {
namespace {

using kernels::Axes;

void check_triangle_count(std::size_t count) {
  if (count > kMostSurfaceTriangles)
    throw InputError(
        fmt::format("it has over {} triangles, the limit for a surface", kMostSurfaceTriangles));
}

[[noreturn]] void refuse_damaged(std::string_view detail) {
  throw InputError("it is damaged: " + printable(trim(detail.substr(
                                           0, std::min<std::size_t>(detail.find('\n'), 200)))));
}

template <class Item>
const Item& item_of(const std::vector<Item>& list, std::int64_t index) {
  if (index < 0 || index >= std::ssize(list)) refuse_damaged("an index is out of range");
  return list[index];
}

class GlbReader {
 public:
  explicit GlbReader(const std::string& bytes) {
    tinygltf::TinyGLTF loader;
    // It may read no other file, and its images are decoded only if they are used.
    loader.SetFsCallbacks({});
    loader.SetImageLoader([](auto... /*image*/) { return true; }, nullptr);
    std::string error;
    if (!bytes.starts_with("glTF")) throw InputError("it is no binary glTF");
    if (!loader.LoadBinaryFromMemory(&model_, &error, nullptr,
                                     reinterpret_cast<const unsigned char*>(bytes.data()),
                                     bytes.size(), "", 0))
      refuse_damaged(error);
    for (const std::string& extension : model_.extensionsRequired) {
      if (extension.find("compression") != std::string::npos)
        throw InputError("it needs " + in_quotes(extension) + "; export it without compression");
    }
  }

  std::vector<MeshOfFile> read() && {
    std::vector<std::pair<int, Axes<double>>> waiting;
    if (!model_.scenes.empty()) {
      for (const int root : item_of(model_.scenes, std::max(model_.defaultScene, 0)).nodes)
        waiting.push_back({root, {}});
    }
    for (std::size_t next = 0; next < waiting.size(); ++next) {
      if (waiting.size() > model_.nodes.size()) refuse_damaged("its nodes are no tree");
      const tinygltf::Node& node = item_of(model_.nodes, waiting[next].first);
      const Axes<double> frame = waiting[next].second.then(frame_of(node));
      for (const int child : node.children) waiting.emplace_back(child, frame);
      if (node.mesh < 0) continue;
      for (const tinygltf::Primitive& primitive : item_of(model_.meshes, node.mesh).primitives)
        add(primitive, frame);
    }
    std::vector<MeshOfFile> meshes;
    for (auto& [image, mesh] : by_image_) meshes.push_back(std::move(mesh));
    return meshes;
  }

 private:
  static Axes<double> frame_of(const tinygltf::Node& node) {
    const auto vector = [](const std::vector<double>& numbers, std::size_t first, double usual) {
      return numbers.size() < first + 3
                 ? kernels::Vector3{usual, usual, usual}
                 : kernels::Vector3{numbers[first], numbers[first + 1], numbers[first + 2]};
    };
    if (node.matrix.size() == 16)
      return {vector(node.matrix, 0, 0), vector(node.matrix, 4, 0), vector(node.matrix, 8, 0),
              vector(node.matrix, 12, 0)};
    const kernels::Vector3 axis = vector(node.rotation, 0, 0);
    const double real = node.rotation.size() == 4 ? node.rotation[3] : 1;
    const auto turned = [&](const kernels::Vector3& one) {
      return one + axis.cross(axis.cross(one) + one * real) * 2;
    };
    const auto [x, y, z] = vector(node.scale, 0, 1);
    return {turned({x, 0, 0}), turned({0, y, 0}), turned({0, 0, z}),
            vector(node.translation, 0, 0)};
  }

  std::string_view bytes_of(int number) const {
    const tinygltf::BufferView& view = item_of(model_.bufferViews, number);
    const std::vector<unsigned char>& data = item_of(model_.buffers, view.buffer).data;
    if (view.byteOffset > data.size() || view.byteLength > data.size() - view.byteOffset)
      refuse_damaged("a view lies beyond its buffer");
    return {reinterpret_cast<const char*>(data.data()) + view.byteOffset, view.byteLength};
  }

  /// The first `width` numbers of each element.
  std::vector<double> numbers_of(int number, std::size_t width) const {
    const tinygltf::Accessor& accessor = item_of(model_.accessors, number);
    if (accessor.sparse.isSparse) throw InputError("it has a sparse accessor; export it without");
    const std::string_view bytes = bytes_of(accessor.bufferView);
    const int stride = accessor.ByteStride(model_.bufferViews[accessor.bufferView]);
    const auto read = [&]<class Number>(Number top) {
      if (stride <= 0 || accessor.count == 0 ||
          std::max(accessor.count, accessor.byteOffset) > bytes.size() ||
          accessor.byteOffset + (accessor.count - 1) * stride + width * sizeof top > bytes.size())
        refuse_damaged("an accessor lies beyond its view");
      std::vector<double> numbers(accessor.count * width);
      for (std::size_t i = 0; i < numbers.size(); ++i) {
        Number one{};
        std::memcpy(&one, &bytes[accessor.byteOffset + i / width * stride + i % width * sizeof one],
                    sizeof one);
        numbers[i] =
            static_cast<double>(one) / (accessor.normalized ? static_cast<double>(top) : 1);
      }
      return numbers;
    };
    switch (accessor.componentType) {
      case TINYGLTF_COMPONENT_TYPE_BYTE:
        return read(std::int8_t{INT8_MAX});
      case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE:
        return read(std::uint8_t{UINT8_MAX});
      case TINYGLTF_COMPONENT_TYPE_SHORT:
        return read(std::int16_t{INT16_MAX});
      case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT:
        return read(std::uint16_t{UINT16_MAX});
      case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT:
        return read(std::uint32_t{1});
      default:
        return read(1.0F);
    }
  }

  MeshOfFile& mesh_for(const tinygltf::Primitive& primitive) {
    const int texture = primitive.material < 0 ? -1
                                               : item_of(model_.materials, primitive.material)
                                                     .pbrMetallicRoughness.baseColorTexture.index;
    const int image = texture < 0 ? -1 : item_of(model_.textures, texture).source;
    const auto [entry, is_new] = by_image_.try_emplace(image);
    if (!is_new || image < 0) return entry->second;
    const int view = item_of(model_.images, image).bufferView;
    if (view < 0) throw InputError("its texture is not in it; export it with its images");
    try {
      entry->second.texture = std::make_shared<const TextureImage>(
          TextureImage::of_file(std::make_shared<const std::string>(bytes_of(view))));
    } catch (const InputError& error) {
      throw InputError(fmt::format("of its texture, {}", error.what()));
    }
    return entry->second;
  }

  void add(const tinygltf::Primitive& primitive, const Axes<double>& frame) {
    const auto attribute = [&](const char* name, std::size_t width) {
      const auto found = primitive.attributes.find(name);
      return found == primitive.attributes.end() ? std::vector<double>{}
                                                 : numbers_of(found->second, width);
    };
    if (primitive.mode < TINYGLTF_MODE_TRIANGLES) return;
    const std::vector<double> points = attribute("POSITION", 3);
    std::vector<double> normals = attribute("NORMAL", 3);
    std::vector<double> uvs = attribute("TEXCOORD_0", 2);
    MeshOfFile& mesh = mesh_for(primitive);
    mesh.has_uvs |= !uvs.empty();
    normals.resize(points.size());
    uvs.resize(points.size() / 3 * 2);
    IndexedTriangles more;
    for (std::size_t i = 0; i < points.size() / 3; ++i) {
      more.vertices.push_back(
          {frame.point({points[3 * i], points[3 * i + 1], points[3 * i + 2]}).as<float>(),
           frame.normal({normals[3 * i], normals[3 * i + 1], normals[3 * i + 2]}).as<float>(),
           static_cast<float>(uvs[2 * i]), static_cast<float>(1 - uvs[2 * i + 1])});
    }
    const std::vector<double> indices =
        primitive.indices < 0 ? std::vector<double>{} : numbers_of(primitive.indices, 1);
    const auto corner = [&](std::size_t i) {
      const double index = indices.empty() ? static_cast<double>(i) : indices[i];
      if (!(index >= 0 && index < static_cast<double>(more.vertices.size())))
        refuse_damaged("an index is out of range");
      return static_cast<std::uint32_t>(index);
    };
    const bool is_strip = primitive.mode == TINYGLTF_MODE_TRIANGLE_STRIP;
    for (std::size_t i = 2; i < (indices.empty() ? more.vertices.size() : indices.size());
         i += primitive.mode == TINYGLTF_MODE_TRIANGLES ? 3 : 1) {
      const std::size_t flip = is_strip ? i % 2 : 0;
      more.corners.push_back(
          {corner(primitive.mode == TINYGLTF_MODE_TRIANGLE_FAN ? 0 : i - 2 + flip),
           corner(i - 1 - flip), corner(i)});
    }
    check_triangle_count(triangles_ += std::max(more.corners.size(), more.vertices.size() / 3));
    mesh.triangles.append(more);
  }

  tinygltf::Model model_;
  std::map<int, MeshOfFile> by_image_;
  std::size_t triangles_ = 0;
};

}  // namespace

std::vector<MeshOfFile> read_obj(const std::string& bytes) {
  tinyobj::ObjReader reader;
  if (!reader.ParseFromString(bytes.substr(bytes.starts_with("\uFEFF") ? 3 : 0), ""))
    refuse_damaged(reader.Error());
  if (const std::size_t at = reader.Warning().find("ndices out of bounds"); at != std::string::npos)
    refuse_damaged("an index is out of range");
  const tinyobj::attrib_t& all = reader.GetAttrib();
  const auto triple = [](const std::vector<float>& numbers, std::int64_t i) {
    return kernels::Triple<float>{item_of(numbers, 3 * i), item_of(numbers, 3 * i + 1),
                                  item_of(numbers, 3 * i + 2)};
  };
  MeshOfFile mesh{};
  std::vector<SurfaceVertex>& vertices = mesh.triangles.vertices;
  for (const tinyobj::shape_t& shape : reader.GetShapes()) {
    check_triangle_count((vertices.size() + shape.mesh.indices.size()) / 3);
    for (const auto [point, normal, uv] : shape.mesh.indices) {
      SurfaceVertex& vertex =
          vertices.emplace_back(SurfaceVertex{triple(all.vertices, point), {0, 0, 0}, 0, 0});
      if (normal >= 0) vertex.normal = triple(all.normals, normal);
      if (uv < 0) continue;
      vertex.u = item_of(all.texcoords, std::int64_t{2} * uv);
      vertex.v = item_of(all.texcoords, std::int64_t{2} * uv + 1);
      mesh.has_uvs = true;
    }
  }
  for (std::uint32_t i = 0; i + 2 < vertices.size(); i += 3)
    mesh.triangles.corners.push_back({i, i + 1, i + 2});
  return {std::move(mesh)};
}

std::vector<MeshOfFile> read_glb(const std::string& bytes) { return GlbReader(bytes).read(); }

}  // namespace lsys
