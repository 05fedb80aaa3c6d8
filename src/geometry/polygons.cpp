#include "geometry/polygons.hpp"

#include <algorithm>
#include <vector>

#include "geometry/host_target.hpp"
#include "grammar/text.hpp"
#include "graph/triangulate.hpp"

namespace lsys {
namespace {

using kernels::Triangle;
using kernels::Vector3;

/// A corner that is still growing lies part of the way from the corner before.
void hold_back(std::span<Vector3> corners, std::span<const std::uint8_t> lags) {
  if (lags.empty() || std::ranges::max(lags) == 0) return;
  const auto first = static_cast<std::size_t>(std::ranges::min_element(lags) - lags.begin());
  for (std::size_t step = 1; step < corners.size(); ++step) {
    const std::size_t i = (first + step) % corners.size();
    const Vector3& before = corners[(first + step - 1) % corners.size()];
    corners[i] = corners[i] + (before - corners[i]) * (lags[i] / 255.0);
  }
}

}  // namespace

void stream_polygons(Engine& engine, const Figure& corners, const PolygonSink& sink,
                     const LineSink& line_sink) {
  std::vector<Vector3> points;
  std::vector<std::uint8_t> lags;   // By point.
  std::vector<std::size_t> starts;  // Of the open polygons, in `points`.
  std::uint64_t passed = 0;         // Of what the window counts.
  const auto is_wanted = [&] {
    return passed >= corners.window.begin && passed < corners.window.end;
  };
  const auto close = [&](std::uint32_t colour) {
    if (starts.empty())
      throw InputError(printable(corners.grammar.system.name) + ": a '}' closes no polygon");
    hold_back(std::span(points).subspan(starts.back()), std::span(lags).subspan(starts.back()));
    if (is_wanted())
      sink({std::span(points).subspan(starts.back()), colour,
            corners.counts_polygons ? 0 : passed - corners.window.begin});
    if (corners.counts_polygons) ++passed;
    points.resize(starts.back());
    lags.resize(starts.back());
    starts.pop_back();
  };
  struct Done : std::exception {};
  const auto take = [&](const auto& chunk) {
    for (std::size_t i = 0; i < chunk.lines.size(); ++i) {
      const kernels::Attributes& attributes = chunk.attributes[i];
      if (attributes.corner == kernels::Corner::none) {
        if (line_sink && is_wanted()) line_sink(chunk.lines[i], attributes);
        ++passed;
      }
      if (attributes.corner == kernels::Corner::opens) starts.push_back(points.size());
      if (attributes.corner == kernels::Corner::closes) close(attributes.colour.index);
      if (attributes.corner == kernels::Corner::marks && !starts.empty()) {
        points.push_back({chunk.lines[i].x1, chunk.lines[i].y1, chunk.lines[i].z1});
        lags.push_back(attributes.lag);
      }
    }
    if ((points.size() + starts.size()) * sizeof(Vector3) > engine.memory().budget() / 8)
      throw kernels::OverBudget("the corners of one polygon");
    if (passed >= corners.window.end) throw Done();
  };
  try {
    stream<Segment3<double>>(engine, corners, {.with_attributes = true}, take);
  } catch (const Done&) {
    return;
  }
}

void stream_triangles(Engine& engine, const Figure& corners, const TriangleSink& sink) {
  std::vector<Triangle> batch;
  const std::size_t most_in_batch =
      std::min(engine.sizes().batch_strokes / 1024,
               std::max<std::size_t>(engine.memory().budget() / 2048, 4096));
  stream_polygons(engine, corners, [&](const Polygon& polygon) {
    const auto add = [&](const Vector3& a, const Vector3& b, const Vector3& c) {
      batch.push_back({a, b, c, polygon.colour});
      if (batch.size() < most_in_batch) return;
      sink(batch);
      batch.clear();
    };
    if (const auto fan = Fan::of(polygon.corners)) {
      for (std::uint32_t i = 0; i < fan->triangles(); ++i) {
        const auto [a, b, c] = fan_triangle(fan->corners.size(), i);
        add(fan->corners[a], fan->corners[b], fan->corners[c]);
      }
      return;
    }
    triangulate({polygon.corners.begin(), polygon.corners.end()},
                [&](Vector3 a, Vector3 b, Vector3 c) {
                  if ((b - a).cross(c - a).length() != 0) add(a, b, c);
                });
  });
  if (!batch.empty()) sink(batch);
}

}  // namespace lsys
