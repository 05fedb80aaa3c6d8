#include "geometry/polygons.hpp"

#include <algorithm>
#include <vector>

#include "geometry/host_target.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

using kernels::Triangle;
using kernels::Vector3;

// Clipping ears takes cubic time at worst. A longer outline is filled as a fan.
constexpr std::size_t kLongestConcaveOutline = 1000;

/// Clips ears, so that a concave leaf is filled right. It falls back to a fan where the outline
/// crosses itself.
void triangulate(std::vector<Vector3> outline,
                 const std::function<void(Vector3, Vector3, Vector3)>& add) {
  double size = 0;
  for (const Vector3& point : outline) size = std::max(size, (point - outline[0]).length());
  const auto coincide = [&](const Vector3& a, const Vector3& b) {
    return (a - b).length() <= 1e-9 * size;
  };
  outline.erase(std::unique(outline.begin(), outline.end(), coincide), outline.end());
  if (outline.size() > 1 && coincide(outline.front(), outline.back())) outline.pop_back();

  Vector3 normal{0, 0, 0};
  for (std::size_t i = 2; i < outline.size(); ++i)
    normal = normal + (outline[i - 1] - outline[0]).cross(outline[i] - outline[0]);
  const double slack = 1e-9 * normal.dot(normal);
  const auto side = [&](const Vector3& a, const Vector3& b, const Vector3& c) {
    return (b - a).cross(c - a).dot(normal);
  };

  std::size_t at = 0;
  for (std::size_t misses = 0;
       outline.size() > 3 && outline.size() <= kLongestConcaveOutline && misses < outline.size();) {
    at %= outline.size();
    const Vector3 a = outline[(at + outline.size() - 1) % outline.size()];
    const Vector3 b = outline[at];
    const Vector3 c = outline[(at + 1) % outline.size()];
    const auto is_inside = [&](const Vector3& point) {
      return std::min({side(a, b, point), side(b, c, point), side(c, a, point)}) >= -slack &&
             !coincide(point, a) && !coincide(point, b) && !coincide(point, c);
    };
    if (side(a, b, c) > slack && std::none_of(outline.begin(), outline.end(), is_inside)) {
      add(a, b, c);
      outline.erase(outline.begin() + static_cast<std::ptrdiff_t>(at));
      misses = 0;
    } else {
      ++at;
      ++misses;
    }
  }
  for (std::size_t i = 2; i < outline.size(); ++i) add(outline[0], outline[i - 1], outline[i]);
}

}  // namespace

void stream_triangles(Engine& engine, const Figure& corners, const TriangleSink& sink) {
  std::vector<Vector3> points;
  std::vector<std::size_t> starts;  // Of the open polygons, in `points`.
  std::vector<Triangle> batch;
  const std::size_t most_in_batch =
      std::min(engine.sizes().batch_strokes / 1024,
               std::max<std::size_t>(engine.memory().budget() / 2048, 4096));
  const auto close = [&](std::uint32_t colour) {
    if (starts.empty())
      throw InputError(printable(corners.grammar.system.name) + ": a '}' closes no polygon");
    triangulate({points.begin() + static_cast<std::ptrdiff_t>(starts.back()), points.end()},
                [&](Vector3 a, Vector3 b, Vector3 c) {
                  if ((b - a).cross(c - a).length() > 0) batch.push_back({a, b, c, colour});
                  if (batch.size() == most_in_batch) sink(std::exchange(batch, {}));
                });
    points.resize(starts.back());
    starts.pop_back();
  };
  stream<Segment3<double>>(engine, corners, {.with_attributes = true}, [&](const auto& chunk) {
    for (std::size_t i = 0; i < chunk.lines.size(); ++i) {
      const kernels::Attributes& attributes = chunk.attributes[i];
      if (attributes.corner == kernels::Corner::opens) starts.push_back(points.size());
      if (attributes.corner == kernels::Corner::closes) close(attributes.colour.index);
      if (attributes.corner == kernels::Corner::marks && !starts.empty()) {
        points.push_back({chunk.lines[i].x1, chunk.lines[i].y1, chunk.lines[i].z1});
      }
    }
    if ((points.size() + starts.size()) * sizeof(Vector3) > engine.memory().budget() / 8)
      throw kernels::OverBudget();
  });
  if (!batch.empty()) sink(batch);
}

}  // namespace lsys
