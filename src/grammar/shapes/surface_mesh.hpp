// The triangles of a surface, as it is modelled: y along the turtle's H, z along U, and x along -L.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "grammar/shapes/texture_image.hpp"
#include "kernels/base/geometry.hpp"
#include "kernels/turtle/attributes.hpp"

namespace lsys {

struct SurfaceVertex {
  kernels::Triple<float> position;
  kernels::Triple<float> normal;
  float u, v;  ///< v is 0 at the bottom of a texture.
};

struct IndexedTriangles {
  using Corners = std::array<std::uint32_t, 3>;  ///< Anticlockwise around the normals.

  /// A grid of `columns` by `rows` quads over the unit square. Normals come from the derivatives.
  /// `vertex_at(s, t)` need not give one.
  static IndexedTriangles of_grid(int columns, int rows,
                                  const std::function<SurfaceVertex(double, double)>& vertex_at);

  double area() const;
  void append(const IndexedTriangles& more);
  /// Joins equal vertices, and drops the triangles without area and the vertices without triangles.
  void compact();
  /// Gives each vertex that has no normal the mean of those of the triangles at its place.
  void smooth_normals();
  /// Spreads a texture once over its bounds in x and y.
  void map_by_bounds();
  /// Whether each edge has a triangle on either side.
  bool is_closed() const;
  /// The same shape and area in `most` triangles or fewer. Unless it `must_fit`, it may keep more
  /// for the sake of its seams. It may be empty.
  IndexedTriangles simplified(std::size_t most, bool must_fit = false) const;
  /// Scales it about its middle.
  void grow(double factor);

  std::vector<SurfaceVertex> vertices{};
  std::vector<Corners> corners{};
  float error = 0;  ///< How far it strays from what it was simplified from.
};

struct SurfaceMesh {
  /// With `has_levels`, it also makes coarser levels, for pictures in which it is small.
  SurfaceMesh(IndexedTriangles triangles, bool is_solid, bool has_levels);

  const IndexedTriangles& finest() const { return levels[0]; }

  std::vector<IndexedTriangles> levels;
  bool is_leaf;        ///< Whether light passes through it.
  bool tiles = false;  ///< Whether its texture repeats.
  float radius = 0;    ///< About its origin.
  double area;
  std::shared_ptr<const TextureImage> texture{};  ///< That its file gives it, if any.
};

/// One occurrence of a mesh.
struct PlacedSurface {
  std::shared_ptr<const SurfaceMesh> mesh;
  kernels::Axes<double> frame;  ///< Any affine map.
  kernels::ColourChange colour;
  std::uint32_t texture;     ///< Its number in the ShapeLibrary, from 1, or 0 for none.
  bool is_shared;            ///< Whether others may place the same mesh.
  std::uint64_t record = 0;  ///< As in Polygon.

  /// The most that the frame lengthens anything, if its axes are at right angles.
  double scale() const;
  /// Roughly that of its one side.
  double area() const;
};

using SurfaceSink = std::function<void(const PlacedSurface&)>;

}  // namespace lsys
