#include "picture/solid/polygon_batch.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "geometry/extent.hpp"
#include "geometry/limbs.hpp"
#include "graph/triangulate.hpp"
#include "picture/palette.hpp"
#include "picture/solid/scanlines.hpp"

namespace lsys {
namespace {

// Making triangles takes time in the square of the corners. Beyond this, scanlines are quicker.
constexpr std::size_t kMostCornersOfFacets = 256;

}  // namespace

std::size_t PolygonLists::bytes() const {
  std::size_t sum =
      facets.size() * sizeof(kernels::Facet) + surfaces.size() * sizeof(kernels::PlacedSkins) +
      table.skins.size() * sizeof(kernels::Skin) + limbs.size() * sizeof(kernels::Limb);
  for (const LongOutline& outline : outlines)
    sum += outline.corners.size() * sizeof(kernels::Vector3);
  return sum;
}

PolygonBatch::PolygonBatch(kernels::Memory& memory, const PolygonLists& lists)
    : facets_(memory, lists.facets),
      outlines_(lists.outlines),
      surfaces_(memory, lists.surfaces),
      levels_(memory, lists.table.levels),
      skins_(memory, lists.table.skins),
      limbs_(memory, lists.limbs) {}

void PolygonBatch::draw(Engine& engine, const Frame& frame, const SolidLooks& looks,
                        std::span<const kernels::GBuffer> buffers) const {
  SolidPasses& passes = engine.solids();
  for (const kernels::GBuffer& buffer : buffers) {
    passes.rasterise(kernels::Facets{facets_.span(), polygon_shade(frame, 0)}, buffer);
    if (surfaces_.size() > 0)
      passes.rasterise(kernels::SkinBatch{surfaces_.span(), levels_.span(), skins_.span(),
                                          looks.textures(), polygon_shade(frame, 0)},
                       buffer);
    if (limbs_.size() > 0)
      passes.rasterise(kernels::LimbBatch{limbs_.span(), looks.rule, looks.textures()}, buffer);
    for (const LongOutline& outline : outlines_)
      fill_by_scanlines(engine, outline, polygon_shade(frame, outline.colour), buffer);
  }
}

kernels::Layering layering_of(const Scene& scene) {
  constexpr double kMarginOfEstimate = 4;
  const double segment_bits =
      std::max(scene.estimate().segments, 0.0) / std::log10(2.0) + kMarginOfEstimate;
  return {
      static_cast<int>(std::max(std::log2(kernels::kLastLayer) - std::ceil(segment_bits), 1.0))};
}

void stream_polygon_lists(Scene& scene, const std::function<void(PolygonLists&)>& sink) {
  Engine& engine = scene.engine();
  const std::size_t most_in_batch =
      std::min(engine.sizes().batch_strokes / 256,
               std::max<std::size_t>(engine.memory().budget() / 2048, 1024));
  PolygonLists lists;
  std::size_t own_skins = 0;  // Of the meshes that are placed only once.
  const auto held = [&] {
    return lists.facets.size() + 2 * (lists.surfaces.size() + lists.limbs.size()) + own_skins;
  };
  const auto hand_over = [&] {
    sink(lists);
    std::vector<kernels::Facet> room = std::move(lists.facets);
    room.clear();
    lists = {std::move(room), {}, {}, {}, {}, {}};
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
    lists.extent = lists.extent + own;
    if (!is_3d && std::exchange(segments, polygon.segments_before) != polygon.segments_before)
      since_segment = 0;
    const std::int64_t layer = is_3d ? -static_cast<std::int64_t>(++since_segment)
                                     : layering.of_polygon(segments, since_segment++);
    if (polygon.corners.size() > kMostCornersOfFacets) {
      lists.outlines.push_back({{polygon.corners.begin(), polygon.corners.end()},
                                size_of_polygon(polygon.corners).normal,
                                layer,
                                polygon.colour});
      return hand_over();
    }
    triangulate({polygon.corners.begin(), polygon.corners.end()},
                [&](kernels::Vector3 a, kernels::Vector3 b, kernels::Vector3 c) {
                  lists.facets.push_back({a, b, c, own.broadest, layer, polygon.colour});
                });
    if (held() >= most_in_batch) hand_over();
  };
  sinks.surface = [&](const PlacedSurface& surface) {
    const std::size_t skins_of_a_share = engine.memory().is_shared() ? 512 : 16;
    const std::size_t skins = surface.mesh->finest().corners.size();
    const auto shares =
        static_cast<std::uint32_t>(std::min<std::size_t>(skins / skins_of_a_share + 1, 1024));
    add_to_extent(surface, lists.extent);
    own_skins += surface.is_shared ? 0 : skins;
    // A coarse level may be a little larger.
    kernels::PlacedSkins placed{surface.frame,
                                lists.table.levels_of(surface),
                                0,
                                shares,
                                surface.scale(),
                                1.5 * surface.mesh->radius * surface.scale(),
                                std::sqrt(surface.area()),
                                -static_cast<std::int64_t>(++since_segment),
                                surface.colour.index};
    for (; placed.share < shares; ++placed.share) lists.surfaces.push_back(placed);
    if (held() >= most_in_batch) hand_over();
  };
  LimbJoiner joiner(scene.system().step / 2, scene.grammar().shapes.get(),
                    [&](const kernels::Limb& limb, std::int64_t /*heir*/) {
                      lists.limbs.push_back(limb);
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
