// Triangles with normals and colours, in the layout that glTF stores.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "backends/workers.hpp"
#include "export/mesh/faces.hpp"
#include "grammar/shapes/surface_mesh.hpp"
#include "kernels/base/geometry.hpp"
#include "kernels/base/token.hpp"

namespace lsys {

/// What is finer than this share of its coordinates has no shape in single precision.
inline constexpr double kFinestShare = 0x1p-18;

/// A colour in linear light, as glTF wants it.
using VertexColour = std::array<std::uint16_t, 4>;
VertexColour vertex_colour(Color colour);

struct MeshVertex {
  kernels::Triple<float> position;
  kernels::Triple<float> normal;
  VertexColour colour;
};

struct MeshBounds {
  std::array<float, 3> min{INFINITY, INFINITY, INFINITY};
  std::array<float, 3> max{-INFINITY, -INFINITY, -INFINITY};
  bool is_finite = true;

  void add(std::span<const MeshVertex> vertices);
  void add(const MeshBounds& other);
};

/// A piece of a mesh. Each has a cache line to itself, since threads fill them side by side.
class alignas(64) MeshBuilder {
 public:
  std::span<const MeshVertex> vertices() const { return {vertices_.data(), size_}; }
  /// Room for more of the shape under way. It lasts until the next call.
  MeshVertex* add_vertices(std::size_t count) {
    if (size_ + count > vertices_.size()) vertices_.resize(2 * (size_ + count));
    return &vertices_[std::exchange(size_, size_ + count)];
  }

  /// Ends a shape that is a pole, rings of `sides` and a pole. If it `is_delicate`, the triangles
  /// that single precision has flattened, or turned against their normals, are left out.
  void end_tube(std::uint32_t sides, bool is_delicate);
  /// A flat polygon's triangles share their vertices.
  void add_polygon(std::span<const kernels::Vector3> outline, Color colour);
  /// `colours` is by vertex, or has one for all.
  void add_triangles(const IndexedTriangles& triangles, const kernels::Axes<double>& frame,
                     std::span<const Color> colours);
  void clear();

  Faces faces;
  MeshBounds bounds;  ///< The MeshMaker fills them in.
  /// By vertex, in a piece that has only had `add_triangles`. v is 0 at the top, as glTF has it.
  std::vector<std::array<float, 2>> uvs;

 private:
  /// Ends the shape with those of `triangles` that are sound.
  void end_checked(std::vector<MeshTriangle> triangles);

  std::vector<MeshVertex> vertices_;
  std::size_t size_ = 0;
  std::size_t shape_start_ = 0;
};

/// Takes a mesh in pieces, and may move their faces away.
using MeshSink = std::function<void(MeshBuilder& piece)>;

/// Makes shapes side by side, and hands them over in order.
class MeshMaker {
 public:
  using AddShape = std::function<void(std::size_t shape, MeshBuilder& piece)>;

  MeshMaker(Workers& workers, MeshSink sink)
      : workers_(workers), sink_(std::move(sink)), pieces_(workers.slots()) {}

  /// `shapes` says where each has its rods or corners, so that threads get even shares.
  void add(std::span<const kernels::Piece> shapes, const AddShape& add_shape);

 private:
  Workers& workers_;
  MeshSink sink_;
  std::vector<MeshBuilder> pieces_;
};

/// A polygon's triangles, with each corner once.
struct IndexedPolygon {
  explicit IndexedPolygon(std::span<const kernels::Vector3> outline);

  std::vector<kernels::Vector3> corners;
  std::vector<MeshTriangle> triangles;
};

}  // namespace lsys
