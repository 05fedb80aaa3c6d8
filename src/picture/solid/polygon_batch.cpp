#include "picture/solid/polygon_batch.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "geometry/extent.hpp"
#include "graph/triangulate.hpp"
#include "picture/palette.hpp"
#include "picture/solid/scanlines.hpp"

namespace lsys {
namespace {

// Making triangles takes time in the square of the corners. Beyond this, scanlines are quicker.
constexpr std::size_t kMostCornersOfFacets = 256;

}  // namespace

std::size_t PolygonBatch::bytes() const {
  std::size_t sum = facets.size() * sizeof(kernels::Facet);
  for (const LongOutline& outline : outlines)
    sum += outline.corners.size() * sizeof(kernels::Vector3);
  return sum;
}

void PolygonBatch::draw(Scene& scene, const Frame& frame,
                        std::span<const kernels::GBuffer> buffers) const {
  for (const kernels::GBuffer& buffer : buffers) {
    scene.engine().solids().rasterise(kernels::Facets{facets.span(), polygon_shade(frame, 0)},
                                      buffer);
    for (const LongOutline& outline : outlines)
      fill_by_scanlines(scene, outline, polygon_shade(frame, outline.colour), buffer);
  }
}

kernels::Layering layering_of(const Scene& scene) {
  constexpr double kMarginOfEstimate = 4;
  const double segment_bits =
      std::max(scene.estimate().segments, 0.0) / std::log10(2.0) + kMarginOfEstimate;
  return {
      static_cast<int>(std::max(std::log2(kernels::kLastLayer) - std::ceil(segment_bits), 1.0))};
}

void stream_polygon_batches(Scene& scene, const std::function<void(PolygonBatch)>& sink) {
  Engine& engine = scene.engine();
  const std::size_t most_in_batch =
      std::min(engine.sizes().batch_strokes / 256,
               std::max<std::size_t>(engine.memory().budget() / 2048, 1024));
  std::vector<kernels::Facet> facets;
  std::vector<LongOutline> outlines;
  kernels::Extent extent;
  const auto hand_over = [&] {
    sink({{engine.memory(), facets}, std::exchange(outlines, {}), std::exchange(extent, {})});
    facets.clear();
  };
  const kernels::Layering layering = layering_of(scene);
  const bool is_3d = scene.features().is_3d;
  std::uint64_t segments = 0;
  std::uint64_t since_segment = 0;
  scene.stream_layered_polygons([&](const Polygon& polygon) {
    const kernels::Extent own = extent_of(polygon);
    if (own.box.empty()) return;
    extent = extent + own;
    if (std::exchange(segments, polygon.segments_before) != polygon.segments_before)
      since_segment = 0;
    const std::int64_t layer = is_3d ? -static_cast<std::int64_t>(++since_segment)
                                     : layering.of_polygon(segments, since_segment++);
    std::vector corners(polygon.corners.begin(), polygon.corners.end());
    if (corners.size() > kMostCornersOfFacets) {
      outlines.push_back(
          {std::move(corners), size_of_polygon(polygon.corners).normal, layer, polygon.colour});
      return hand_over();
    }
    triangulate(std::move(corners),
                [&](kernels::Vector3 a, kernels::Vector3 b, kernels::Vector3 c) {
                  facets.push_back({a, b, c, own.broadest, layer, polygon.colour});
                });
    if (facets.size() >= most_in_batch) hand_over();
  });
  if (!facets.empty()) hand_over();
}

}  // namespace lsys
