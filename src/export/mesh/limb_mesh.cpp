#include "export/mesh/limb_mesh.hpp"

namespace lsys {

int LimbFineness::sides_for(double radius) const {
  constexpr double kMostSides = 32;
  return static_cast<int>(
      std::clamp<double>(2.2 * std::sqrt(radius / tolerance), fewest_sides, kMostSides));
}

IndexedTriangles triangles_of(const kernels::Limb& limb, const LimbFineness& fineness) {
  const int start_sides = fineness.sides_for(limb.start.width / 2);
  const int end_sides = fineness.sides_for(limb.end.width / 2);
  const auto is_spared = [&](int sides) {
    return fineness.spares && sides <= fineness.fewest_sides + 2;
  };
  const bool is_cone =
      limb.has_tip != 0 && is_spared(end_sides) && limb.length() > 2 * limb.end.width;
  const int tip_rings =
      limb.has_tip == 0 || is_cone ? 0 : end_sides / 6 + (fineness.spares ? 1 : 0);
  IndexedTriangles mesh;
  std::uint32_t below = 0;  // The first vertex of the last ring.
  int sides_below = 0;
  for (int number = limb.has_foot != 0 && !is_spared(start_sides) ? -kernels::Limb::kFootRings : 0;
       number <= 1 + tip_rings; ++number) {
    kernels::Limb::Ring ring = limb.ring(number, tip_rings, 0.5);
    if (is_cone && number == 1) ring.radius = 0;
    const int sides = number <= 0 ? start_sides : end_sides;
    const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
    for (int side = 0; side <= sides; ++side) {
      const auto [point, normal] = limb.vertex(ring, side, sides);
      mesh.vertices.push_back({(point - limb.from).as<float>(), normal,
                               static_cast<float>(side) / static_cast<float>(sides), ring.v});
    }
    // The ring that lags behind the other goes on by a side.
    for (int low = 0, high = 0;
         number != 0 && sides_below > 0 && low + high < sides_below + sides;) {
      const bool is_low = (2 * low + 1) * sides <= (2 * high + 1) * sides_below;
      const IndexedTriangles::Corners corners{
          below + low, is_low ? below + low + 1 : first + high + 1, first + high};
      if (!(mesh.vertices[corners[1]].position == mesh.vertices[corners[is_low ? 0 : 2]].position))
        mesh.corners.push_back(corners);
      ++(is_low ? low : high);
    }
    below = first;
    sides_below = sides;
  }
  return mesh;
}

void add_rod(const Rod& rod, std::uint8_t texture, LimbJoiner& joiner) {
  joiner.add({rod.from.x, rod.from.y, rod.from.z, rod.to.x, rod.to.y, rod.to.z},
             {.depth = rod.depth, .width = static_cast<float>(2 * rod.radius), .lag = texture},
             std::bit_cast<std::uint32_t>(rod.colour));
}

Color colour_of(const kernels::Limb& limb) {
  return std::bit_cast<Color>(static_cast<std::uint32_t>(limb.layer));
}

void stream_limbs(Scene& scene, const Looks& looks, const LimbJoiner::Sink& sink) {
  LimbJoiner joiner(0.5, scene.grammar().shapes.get(), sink);
  std::uint64_t index = 0;
  scene.stream_shapes({[](const Polygon& /*polygon*/) {},
                       [&](const auto& line, const kernels::Attributes& attributes) {
                         Rod rod = looks.rod(line, attributes, index++);
                         if (looks.frame().shows_textures)
                           rod.colour =
                               looks.of_polygon(attributes.colour.index);  // The tint alone.
                         add_rod(rod, attributes.lag, joiner);
                       },
                       [](const PlacedSurface& /*surface*/) {}});
  joiner.finish();
}

}  // namespace lsys
