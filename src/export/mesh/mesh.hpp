// Triangles with normals and colours, in the layout that glTF stores.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "backends/workers.hpp"
#include "kernels/base/geometry.hpp"
#include "kernels/base/token.hpp"

namespace lsys {

struct MeshVertex {
  kernels::Triple<float> position;
  kernels::Triple<float> normal;
  std::array<std::uint16_t, 4> colour;  ///< Linear, as glTF wants it.
};

using MeshTriangle = std::array<std::uint32_t, 3>;  ///< Counter-clockwise from outside.

/// Takes a mesh in pieces. A piece's triangles use its own vertices, numbered within the mesh.
using MeshSink = std::function<void(std::span<const MeshVertex>, std::span<const MeshTriangle>)>;

/// A piece of a mesh. Each has a cache line to itself, since threads fill them side by side.
class alignas(64) MeshBuilder {
 public:
  explicit MeshBuilder(bool has_triangles) : has_triangles_(has_triangles) {}

  /// The number of the next vertex.
  std::uint32_t size() const { return vertices_.size(); }
  void add_vertex(const kernels::Vector3& position, const kernels::Vector3& normal, Color colour);
  /// Leaves it out if single precision has flattened it, or turned it against its normals.
  void add_triangle(const MeshTriangle& corners);
  /// A flat polygon's triangles share their vertices.
  void add_polygon(std::span<const kernels::Vector3> outline, Color colour);

  /// Numbers its vertices from `first`, and is then empty.
  void hand_over(std::uint32_t first, const MeshSink& sink);

 private:
  bool has_triangles_;
  std::vector<MeshVertex> vertices_;
  std::vector<MeshTriangle> triangles_;
};

/// Makes shapes side by side, and hands them over in order.
class MeshMaker {
 public:
  using AddShape = std::function<void(std::size_t shape, MeshBuilder& piece)>;

  MeshMaker(Workers& workers, bool has_triangles, MeshSink sink)
      : workers_(workers),
        sink_(std::move(sink)),
        pieces_(workers.slots(), MeshBuilder(has_triangles)) {}

  /// `shapes` says where each has its rods or corners, so that threads get even shares.
  void add(std::span<const kernels::Piece> shapes, const AddShape& add_shape);

 private:
  Workers& workers_;
  MeshSink sink_;
  std::vector<MeshBuilder> pieces_;
  std::uint32_t vertices_ = 0;
};

/// A polygon's triangles, with each corner once.
struct IndexedPolygon {
  explicit IndexedPolygon(std::span<const kernels::Vector3> outline);

  std::vector<kernels::Vector3> corners;
  std::vector<MeshTriangle> triangles;
};

}  // namespace lsys
