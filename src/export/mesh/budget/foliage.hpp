#pragma once

#include <map>

#include "export/mesh/budget/fragment.hpp"
#include "export/mesh/looks.hpp"

namespace lsys {

/// A figure's surfaces and polygons, as leaves. Polygons that touch are one leaf.
class Foliage {
 public:
  Foliage(Scene& scene, const Looks& looks);

  double area() const { return area_; }
  std::uint64_t triangles() const { return triangles_; }
  /// Each leaf gets triangles by its area, and those that would get under two are thinned.
  std::vector<Fragment> within(std::uint64_t triangles) const;

 private:
  struct Leaf {
    /// Unless it is a placed surface, it has no texture or has one colour, and without a texture
    /// the u of each vertex is its colour.
    std::shared_ptr<const SurfaceMesh> mesh;
    kernels::Axes<double> frame;
    std::optional<Color> colour;
    std::uint32_t texture;
    double area;
  };
  /// Loose triangles, by their texture and the colour under that.
  using Soups = std::map<std::pair<std::uint32_t, std::uint32_t>, IndexedTriangles>;

  void add_leaves_of(const IndexedTriangles& soup, std::uint32_t texture, Color colour);
  /// Calls `visit(leaf, triangles, chance)` for each that is kept.
  template <class Visit>
  void choose(double area_of_a_triangle, const Visit& visit) const;

  Scene& scene_;
  const Looks& looks_;
  std::vector<Leaf> leaves_;
  kernels::Extent bounds_;
  double area_ = 0;
  std::uint64_t triangles_ = 0;
};

}  // namespace lsys
