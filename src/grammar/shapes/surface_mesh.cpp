// Meshes are simplified by meshoptimizer, after Garland and Heckbert, "Surface Simplification Using
// Quadric Error Metrics" (1997).
#include "grammar/shapes/surface_mesh.hpp"

#include <meshoptimizer.h>

#include <algorithm>
#include <cmath>

namespace lsys {
namespace {

using FloatPoint = kernels::Triple<float>;
using kernels::Vector3;

/// For each vertex, the first that has the same `key_of(vertex)`.
template <class KeyOf>
std::vector<std::uint32_t> first_alike(const std::vector<SurfaceVertex>& vertices,
                                       const KeyOf& key_of) {
  if (vertices.empty()) return {};
  std::vector<decltype(key_of(vertices[0]))> keys(vertices.size());
  std::ranges::transform(vertices, keys.begin(), key_of);
  std::vector<std::uint32_t> numbers(keys.size());
  std::vector<std::uint32_t> firsts(meshopt_generateVertexRemap(
      numbers.data(), nullptr, keys.size(), keys.data(), keys.size(), sizeof keys[0]));
  for (auto i = static_cast<std::uint32_t>(keys.size()); i-- > 0;) firsts[numbers[i]] = i;
  for (std::uint32_t& number : numbers) number = firsts[number];
  return numbers;
}

FloatPoint place_of_vertex(const SurfaceVertex& vertex) {
  return vertex.position + FloatPoint{0, 0, 0};
}  // Never -0.

/// Its length is twice the area.
Vector3 normal_of_triangle(const IndexedTriangles& mesh, const IndexedTriangles::Corners& corners) {
  const auto point = [&](int i) { return mesh.vertices[corners.at(i)].position.as<double>(); };
  return (point(1) - point(0)).cross(point(2) - point(0));
}

FloatPoint unit_or_z(const Vector3& vector) {
  return vector.length() > 0 ? (vector * (1 / vector.length())).as<float>() : FloatPoint{0, 0, 1};
}

}  // namespace

IndexedTriangles IndexedTriangles::of_grid(
    int columns, int rows, const std::function<SurfaceVertex(double, double)>& vertex_at) {
  IndexedTriangles grid;
  for (int row = 0; row <= rows; ++row) {
    for (int column = 0; column <= columns; ++column) {
      SurfaceVertex& vertex =
          grid.vertices.emplace_back(vertex_at(1.0 * column / columns, 1.0 * row / rows));
      const auto here = static_cast<std::uint32_t>(grid.vertices.size() - 1);
      const auto below = here - columns - 1;
      if (row > 0 && column > 0) {
        // The diagonals of the two halves mirror each other.
        const bool rises = 2 * column > columns;
        grid.corners.push_back({below - 1, below, rises ? here : here - 1});
        grid.corners.push_back({rises ? below - 1 : below, here, here - 1});
      }
      if (vertex.normal.length() > 0) continue;
      // A little inside, since an edge may shrink to a point.
      constexpr double kInset = 0.01;
      const double s = std::clamp(1.0 * column / columns, 2 * kInset, 1 - 2 * kInset);
      const double t = std::clamp(1.0 * row / rows, 2 * kInset, 1 - 2 * kInset);
      const auto change = [&](double ds, double dt) {
        return (vertex_at(s + ds, t + dt).position - vertex_at(s - ds, t - dt).position)
            .as<double>();
      };
      vertex.normal = unit_or_z(change(kInset, 0).cross(change(0, kInset)));
    }
  }
  return grid;
}

double IndexedTriangles::area() const {
  double sum = 0;
  for (const Corners& triangle : corners) sum += normal_of_triangle(*this, triangle).length() / 2;
  return sum;
}

void IndexedTriangles::append(const IndexedTriangles& more) {
  const auto first = static_cast<std::uint32_t>(vertices.size());
  vertices.insert(vertices.end(), more.vertices.begin(), more.vertices.end());
  for (const auto [a, b, c] : more.corners) corners.push_back({first + a, first + b, first + c});
}

void IndexedTriangles::compact() {
  std::erase_if(corners, [&](const Corners& triangle) {
    return !(normal_of_triangle(*this, triangle).length() > 0);
  });
  const std::vector<std::uint32_t> firsts =
      first_alike(vertices, [](const SurfaceVertex& vertex) { return vertex; });
  std::vector<std::uint32_t> numbers(vertices.size(), ~0U);
  std::vector<SurfaceVertex> used;
  for (Corners& triangle : corners) {
    for (std::uint32_t& corner : triangle) {
      std::uint32_t& number = numbers[firsts[corner]];
      if (number == ~0U) {
        number = static_cast<std::uint32_t>(used.size());
        used.push_back(vertices[corner]);
      }
      corner = number;
    }
  }
  vertices = std::move(used);
}

void IndexedTriangles::smooth_normals() {
  const std::vector<std::uint32_t> firsts = first_alike(vertices, place_of_vertex);
  std::vector<Vector3> sums(vertices.size(), {0, 0, 0});
  for (const Corners& triangle : corners) {
    const Vector3 normal = normal_of_triangle(*this, triangle);
    // A card that is modelled with a face for each side would otherwise have no normal.
    for (const std::uint32_t corner : triangle) {
      Vector3& sum = sums[firsts[corner]];
      sum = sum + normal * (sum.dot(normal) < -0.99 * sum.length() * normal.length() ? -1 : 1);
    }
  }
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    const Vector3 own = vertices[i].normal.as<double>();
    vertices[i].normal =
        unit_or_z(own.length() > 0 && std::isfinite(own.length()) ? own : sums[firsts[i]]);
  }
}

void IndexedTriangles::map_by_bounds() {
  kernels::Box box;
  for (const SurfaceVertex& vertex : vertices)
    box = box +
          kernels::Box{vertex.position.x, vertex.position.y, vertex.position.x, vertex.position.y};
  for (SurfaceVertex& vertex : vertices) {
    vertex.u = static_cast<float>((vertex.position.x - box.min_x) / (box.width() + 1e-300));
    vertex.v = static_cast<float>((vertex.position.y - box.min_y) / (box.height() + 1e-300));
  }
}

bool IndexedTriangles::is_closed() const {
  const std::vector<std::uint32_t> firsts = first_alike(vertices, place_of_vertex);
  std::vector<std::uint64_t> edges;
  double volume = 0;
  for (const Corners& triangle : corners) {
    volume += normal_of_triangle(*this, triangle).dot(vertices[triangle[0]].position.as<double>());
    for (std::size_t i = 0; i < 3; ++i) {
      const auto [low, high] =
          std::minmax(firsts[triangle.at(i)], firsts[triangle.at((i + 1) % 3)]);
      edges.push_back(std::uint64_t{low} << 32 | high);
    }
  }
  std::ranges::sort(edges);
  for (std::size_t i = 0; i < edges.size(); i += 2) {
    if (i + 1 == edges.size() || edges[i] != edges[i + 1]) return false;
  }
  return std::abs(volume) >
         0.05 * std::pow(area(), 1.5);  // A leaf that has a thickness is still one.
}

IndexedTriangles IndexedTriangles::simplified(std::size_t most, bool must_fit) const {
  if (corners.size() <= most) return *this;
  const std::vector<std::uint32_t> firsts = first_alike(vertices, [](const SurfaceVertex& vertex) {
    return SurfaceVertex{place_of_vertex(vertex), {0, 0, 0}, vertex.u, vertex.v};
  });
  std::vector<std::uint32_t> indices;
  for (const auto [a, b, c] : corners)
    indices.insert(indices.end(), {firsts[a], firsts[b], firsts[c]});
  IndexedTriangles coarse{vertices, corners};
  const float* const points = &vertices[0].position.x;
  coarse.corners.resize(meshopt_simplify(coarse.corners[0].data(), indices.data(), indices.size(),
                                         points, vertices.size(), sizeof vertices[0], 3 * most, 1,
                                         0, &coarse.error) /
                        3);
  if (must_fit && coarse.corners.size() > most) {
    coarse.corners.resize(corners.size());
    coarse.corners.resize(meshopt_simplifySloppy(coarse.corners[0].data(), indices.data(),
                                                 indices.size(), points, vertices.size(),
                                                 sizeof vertices[0], 3 * most, 1, &coarse.error) /
                          3);
    if (coarse.corners.size() > most) coarse.corners.clear();
  }
  coarse.error *= meshopt_simplifyScale(points, vertices.size(), sizeof vertices[0]);
  coarse.compact();
  if (!coarse.corners.empty()) coarse.grow(std::min(std::sqrt(area() / coarse.area()), 1.5));
  return coarse;
}

void IndexedTriangles::grow(double factor) {
  Vector3 middle{0, 0, 0};
  for (const Corners& triangle : corners) {
    for (const std::uint32_t corner : triangle)
      middle = middle + vertices[corner].position.as<double>() *
                            normal_of_triangle(*this, triangle).length();
  }
  middle = middle * (1 / (6 * area()));
  for (SurfaceVertex& vertex : vertices)
    vertex.position = (middle + (vertex.position.as<double>() - middle) * factor).as<float>();
}

SurfaceMesh::SurfaceMesh(IndexedTriangles triangles, bool is_solid, bool has_levels)
    : is_leaf(!is_solid), area(triangles.area()) {
  for (const SurfaceVertex& vertex : triangles.vertices) {
    radius = std::max(radius, static_cast<float>(vertex.position.as<double>().length()));
    tiles |= std::max(std::abs(vertex.u - 0.5F), std::abs(vertex.v - 0.5F)) > 0.51F;
  }
  levels.push_back(std::move(triangles));
  while (has_levels && levels.back().corners.size() > 3) {
    IndexedTriangles coarse = levels.back().simplified(levels.back().corners.size() / 2);
    if (coarse.corners.empty() || 4 * coarse.corners.size() > 3 * levels.back().corners.size())
      break;
    coarse.error += levels.back().error;
    levels.push_back(std::move(coarse));
  }
}

double PlacedSurface::scale() const {
  const auto length = [](const Vector3& axis) { return std::hypot(axis.x, axis.y, axis.z); };
  return std::max({length(frame.heading), length(frame.left), length(frame.up)});
}

double PlacedSurface::area() const {
  return mesh->area * frame.heading.length() * frame.left.length();
}

}  // namespace lsys
