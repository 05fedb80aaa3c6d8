// Triangles with normals and colours, in the layout that glTF stores.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/base/geometry.hpp"

namespace lsys {

struct MeshVertex {
  kernels::Triple<float> position;
  kernels::Triple<float> normal;
  std::array<std::uint16_t, 4> colour;  ///< Linear, as glTF wants it.
};

using MeshTriangle = std::array<std::uint32_t, 3>;  ///< Counter-clockwise from outside.

/// Takes a mesh in pieces. A piece's triangles use its own vertices, numbered within the mesh.
using MeshSink = std::function<void(std::span<const MeshVertex>, std::span<const MeshTriangle>)>;

class MeshBuilder {
 public:
  explicit MeshBuilder(MeshSink sink) : sink_(std::move(sink)) {}

  /// The number of the next vertex.
  std::uint32_t size() const { return first_ + vertices_.size(); }
  void add_vertex(const kernels::Vector3& position, const kernels::Vector3& normal, Color colour);
  /// Leaves it out if single precision has flattened it, or turned it against its normals.
  void add_triangle(const MeshTriangle& corners);
  /// A flat polygon's triangles share their vertices.
  void add_polygon(std::span<const kernels::Vector3> outline, Color colour);

  /// Later triangles will not use the vertices so far.
  void end_shape();
  void finish();

 private:
  MeshSink sink_;
  std::uint32_t first_ = 0;
  std::vector<MeshVertex> vertices_;
  std::vector<MeshTriangle> triangles_;
};

/// A polygon's triangles, with each corner once.
struct IndexedPolygon {
  explicit IndexedPolygon(std::span<const kernels::Vector3> outline);

  std::vector<kernels::Vector3> corners;
  std::vector<MeshTriangle> triangles;
};

}  // namespace lsys
