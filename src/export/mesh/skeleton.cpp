#include "export/mesh/skeleton.hpp"

#include <optional>
#include <vector>

#include "export/mesh/branches.hpp"
#include "export/mesh/mesh.hpp"

namespace lsys {
namespace {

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

}  // namespace

void walk_skeleton(Job& job, const SkeletonSinks& sinks) {
  const Looks looks(job);
  std::uint64_t vertices = 0;
  const auto add_vertex = [&](const SkeletonVertex& vertex) {
    if (sinks.vertex) sinks.vertex(vertex);
    return vertices++;
  };

  OpenPaths paths;
  looks.stream_rods(job, [&](const Rod& rod) {
    const auto vertex_at = [&](const kernels::Vector3& point) {
      return PathPoint{point, add_vertex({point, rod.colour, 2 * rod.radius})};
    };
    const std::optional<PathPoint> known = paths.start_of(rod);
    const PathPoint start = known ? *known : vertex_at(rod.from);
    const PathPoint end = vertex_at(rod.to);
    paths.add(rod.depth, start, end);
    if (sinks.line) sinks.line(start.vertex, end.vertex);
  });

  job.figure().stream_polygons(false, [&](const Polygon& polygon) {
    const IndexedPolygon indexed(polygon.corners);
    const std::uint64_t first = vertices;
    for (const kernels::Vector3& corner : indexed.corners)
      add_vertex({corner, looks.of_polygon(polygon.colour), 0});
    if (!sinks.triangle) return;
    for (const auto [a, b, c] : indexed.triangles) sinks.triangle(first + a, first + b, first + c);
  });
}

}  // namespace lsys
