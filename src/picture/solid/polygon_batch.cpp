#include "picture/solid/polygon_batch.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "geometry/extent.hpp"
#include "geometry/limbs.hpp"
#include "graph/triangulate.hpp"
#include "picture/palette.hpp"
#include "picture/solid/scanlines.hpp"
#include "scene/skin_table.hpp"

namespace lsys {
namespace {

// Making triangles takes time in the square of the corners. Beyond this, scanlines are quicker.
constexpr std::size_t kMostCornersOfFacets = 256;

}  // namespace

std::size_t PolygonBatch::bytes() const {
  std::size_t sum = facets.size() * sizeof(kernels::Facet) +
                    surfaces.size() * sizeof(kernels::PlacedSkins) +
                    skins.size() * sizeof(kernels::Skin) + limbs.size() * sizeof(kernels::Limb);
  for (const LongOutline& outline : outlines)
    sum += outline.corners.size() * sizeof(kernels::Vector3);
  return sum;
}

void PolygonBatch::draw(Scene& scene, const Frame& frame, const SolidLooks& looks,
                        std::span<const kernels::GBuffer> buffers) const {
  for (const kernels::GBuffer& buffer : buffers) {
    scene.engine().solids().rasterise(kernels::Facets{facets.span(), polygon_shade(frame, 0)},
                                      buffer);
    SolidPasses& passes = scene.engine().solids();
    if (surfaces.size() > 0)
      passes.rasterise(kernels::SkinBatch{surfaces.span(), levels.span(), skins.span(),
                                          looks.textures(), polygon_shade(frame, 0)},
                       buffer);
    if (limbs.size() > 0)
      passes.rasterise(kernels::LimbBatch{limbs.span(), looks.rule, looks.textures()}, buffer);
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
  std::vector<kernels::PlacedSkins> surfaces;
  SkinTable table;
  std::size_t own_skins = 0;  // Of the meshes that are placed only once.
  std::vector<kernels::Limb> limbs;
  const auto held = [&] {
    return facets.size() + 2 * (surfaces.size() + limbs.size()) + own_skins;
  };
  const auto hand_over = [&] {
    kernels::Memory& memory = engine.memory();
    sink({{memory, facets},
          std::exchange(outlines, {}),
          {memory, surfaces},
          {memory, table.levels},
          {memory, table.skins},
          {memory, limbs},
          std::exchange(extent, {})});
    facets.clear();
    surfaces.clear();
    limbs.clear();
    table = {};
    own_skins = 0;
  };
  const kernels::Layering layering = layering_of(scene);
  const bool is_3d = scene.features().is_3d;
  std::uint64_t segments = 0;
  std::uint64_t since_segment = 0;
  ShapeSinks sinks;
  sinks.polygon = [&](const Polygon& polygon) {
    const kernels::Extent own = extent_of(polygon);
    if (own.box.empty()) return;
    extent = extent + own;
    if (!is_3d && std::exchange(segments, polygon.segments_before) != polygon.segments_before)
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
    if (held() >= most_in_batch) hand_over();
  };
  sinks.surface = [&](const PlacedSurface& surface) {
    const std::size_t skins_of_a_share = engine.memory().is_shared() ? 512 : 16;
    const std::size_t skins = surface.mesh->finest().corners.size();
    const auto shares =
        static_cast<std::uint32_t>(std::min<std::size_t>(skins / skins_of_a_share + 1, 1024));
    add_to_extent(surface, extent);
    own_skins += surface.is_shared ? 0 : skins;
    // A coarse level may be a little larger.
    kernels::PlacedSkins placed{surface.frame,
                                table.levels_of(surface),
                                0,
                                shares,
                                surface.scale(),
                                1.5 * surface.mesh->radius * surface.scale(),
                                std::sqrt(surface.area()),
                                -static_cast<std::int64_t>(++since_segment),
                                surface.colour.index};
    for (; placed.share < shares; ++placed.share) surfaces.push_back(placed);
    if (held() >= most_in_batch) hand_over();
  };
  LimbJoiner joiner(scene.system().step / 2, scene.grammar().shapes.get(),
                    [&](const kernels::Limb& limb, std::int64_t /*heir*/) {
                      limbs.push_back(limb);
                      if (held() >= most_in_batch) hand_over();
                    });
  if (scene.features().has_smooth_limbs)
    sinks.line = [&](const auto& line, const auto& attributes) {
      joiner.add(line, attributes, layering.of_segment(segments++));
    };
  scene.stream_shapes(sinks);
  joiner.finish();
  if (held() > 0) hand_over();
}

}  // namespace lsys
