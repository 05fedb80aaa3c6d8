// A figure as lines and faces that share their vertices.
#pragma once

#include <optional>
#include <vector>

#include "export/mesh/branches.hpp"
#include "export/mesh/mesh.hpp"

namespace lsys {

struct SkeletonVertex {
  kernels::Vector3 position;
  Color colour;
  double width;         ///< In world units. 0 for a polygon's corner.
  std::uint64_t shape;  ///< The number of its segment, or the record of its polygon.
  bool is_corner;
};

struct PathPoint {
  kernels::Vector3 point;
  std::uint64_t vertex;
};

/// The latest path at each bracket depth, up to that of the latest segment.
class OpenPaths {
 public:
  /// A segment grows from its own path, from its parent's, or from where a sibling's starts.
  std::optional<PathPoint> start_of(const Rod& rod) {
    std::optional<PathPoint> sibling;
    for (; !paths_.empty() && paths_.back().depth > rod.depth; paths_.pop_back())
      sibling = paths_.back().start;
    if (!paths_.empty() && starts_at(rod, paths_.back().end.point)) return paths_.back().end;
    if (!paths_.empty() && paths_.back().depth == rod.depth) {
      sibling = sibling && starts_at(rod, sibling->point) ? *sibling : paths_.back().start;
      if (paths_.size() > 1 && starts_at(rod, paths_.end()[-2].end.point))
        return paths_.end()[-2].end;
    }
    return sibling && starts_at(rod, sibling->point) ? sibling : std::nullopt;
  }

  void add(std::uint32_t depth, const PathPoint& start, const PathPoint& end) {
    if (paths_.empty() || paths_.back().depth < depth) return paths_.push_back({depth, start, end});
    if (paths_.back().end.vertex != start.vertex) paths_.back().start = start;
    paths_.back().end = end;
  }

 private:
  struct Path {
    std::uint32_t depth;
    PathPoint start;
    PathPoint end;
  };

  std::vector<Path> paths_;
};

/// Each segment ends at a new vertex, which has its colour and width. It starts at the end of the
/// one that it grows from, if there is one. The polygons come last.
///
/// It calls `add_vertex(vertex)`, `add_line(from, to)` and `add_triangle(a, b, c)`, perhaps on
/// another thread. Vertices are numbered from 0, and each comes before what uses it.
template <class AddVertex, class AddLine, class AddTriangle>
void walk_skeleton(Scene& scene, const AddVertex& add_vertex, const AddLine& add_line,
                   const AddTriangle& add_triangle) {
  const Looks looks(scene);
  std::uint64_t vertices = 0;
  std::uint64_t segments = 0;
  OpenPaths paths;
  looks.stream_rods(
      scene,
      [&](const Rod& rod) {
        const auto vertex_at = [&](const kernels::Vector3& point) {
          add_vertex(SkeletonVertex{point, rod.colour, 2 * rod.radius, segments, false});
          return PathPoint{point, vertices++};
        };
        const std::optional<PathPoint> known = paths.start_of(rod);
        const PathPoint start = known ? *known : vertex_at(rod.from);
        const PathPoint end = vertex_at(rod.to);
        paths.add(rod.depth, start, end);
        add_line(start.vertex, end.vertex);
        ++segments;
      },
      /*overlapped=*/true);

  scene.stream_polygons([&](const Polygon& polygon) {
    const IndexedPolygon indexed(polygon.corners);
    for (const kernels::Vector3& corner : indexed.corners)
      add_vertex(SkeletonVertex{corner, looks.of_polygon(polygon.colour), 0, polygon.record, true});
    for (const auto [a, b, c] : indexed.triangles)
      add_triangle(vertices + a, vertices + b, vertices + c);
    vertices += indexed.corners.size();
  });
}

}  // namespace lsys
