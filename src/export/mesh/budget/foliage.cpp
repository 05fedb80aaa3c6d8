#include "export/mesh/budget/foliage.hpp"

#include <numeric>
#include <unordered_map>

#include "geometry/extent.hpp"

namespace lsys {
namespace {

float as_u(Color colour) {
  return static_cast<float>(std::bit_cast<std::uint32_t>(colour) & 0xFF'FFFF);
}
Color colour_in(float u) {
  return std::bit_cast<Color>(static_cast<std::uint32_t>(u) | 0xFF00'0000);
}

/// Two triangles of the same area, between the vertices that lie farthest out.
IndexedTriangles kite_of(const IndexedTriangles& leaf) {
  const auto farthest = [&](const auto& distance) {
    return *std::ranges::max_element(
        leaf.vertices, {}, [&](const SurfaceVertex& one) { return distance(one.position); });
  };
  const SurfaceVertex tip =
      farthest([&](const auto& point) { return (point - leaf.vertices[0].position).length(); });
  const SurfaceVertex base =
      farthest([&](const auto& point) { return (point - tip.position).length(); });
  const auto aside = [&](const kernels::Triple<float>& point) {
    return (point - base.position).cross(tip.position - base.position);
  };
  const SurfaceVertex right = farthest([&](const auto& point) { return aside(point).length(); });
  const SurfaceVertex left =
      farthest([&](const auto& point) { return -aside(point).dot(aside(right.position)); });
  IndexedTriangles kite{{base, right, tip, left}, {{0, 1, 2}, {0, 2, 3}}};
  if (aside(right.position).dot(right.normal) < 0) kite.corners = {{0, 2, 1}, {0, 3, 2}};
  kite.compact();
  if (!kite.corners.empty()) kite.grow(std::min(std::sqrt(leaf.area() / kite.area()), 2.0));
  return kite;
}

/// Polygons are flat, so each of their triangles has vertices of its own.
IndexedTriangles with_normals(const IndexedTriangles& given) {
  if (std::ranges::all_of(given.vertices,
                          [](const SurfaceVertex& one) { return one.normal.length() > 0; }))
    return given;
  IndexedTriangles flat;
  for (const auto [a, b, c] : given.corners) {
    IndexedTriangles one{{given.vertices[a], given.vertices[b], given.vertices[c]}, {{0, 1, 2}}};
    for (SurfaceVertex& vertex : one.vertices) vertex.normal = {0, 0, 0};
    one.smooth_normals();
    flat.append(one);
  }
  flat.compact();
  return flat;
}

/// Moves a fragment, by as little as it takes, to within those bounds.
void keep_within(const kernels::Extent& bounds, Fragment& fragment) {
  kernels::Extent own;
  for (const SurfaceVertex& vertex : fragment.triangles.vertices) {
    const auto [x, y, z] = fragment.frame.point(vertex.position.as<double>());
    own = own + kernels::Extent{{x, y, x, y}, {}, z, z};
  }
  const auto shift = [](double under, double over) {
    return under > 0 && over > 0 ? (under - over) / 2 : std::max(under, 0.0) - std::max(over, 0.0);
  };
  fragment.frame.position =
      fragment.frame.position +
      kernels::Vector3{shift(bounds.box.min_x - own.box.min_x, own.box.max_x - bounds.box.max_x),
                       shift(bounds.box.min_y - own.box.min_y, own.box.max_y - bounds.box.max_y),
                       shift(bounds.min_z - own.min_z, own.max_z - bounds.max_z)};
}

}  // namespace

Foliage::Foliage(Scene& scene, const Looks& looks) : scene_(scene), looks_(looks) {
  constexpr std::size_t kBytesPerLooseTriangle = 200;
  Soups soups;
  std::size_t loose = 0;
  const auto check_room = [&](std::size_t more) {
    if ((loose += more) * kBytesPerLooseTriangle + leaves_.size() * sizeof(Leaf) >
        scene.options().memory / 2)
      throw kernels::OverBudget("the leaves that --max-triangles chooses from");
  };
  ShapeSinks sinks{[&](const Polygon& polygon) {
    const IndexedPolygon indexed(polygon.corners);
    IndexedTriangles own{{}, indexed.triangles};
    for (const kernels::Vector3& corner : indexed.corners)
      own.vertices.push_back(
          {corner.as<float>(), {0, 0, 0}, as_u(looks.of_polygon(polygon.colour)), 0});
    soups[{0, 0}].append(own);
    bounds_ = bounds_ + extent_of(polygon);
    check_room(own.corners.size());
  }};
  sinks.surface = [&](const PlacedSurface& surface) {
    const Color colour = looks.under(surface.texture, looks.of_polygon(surface.colour.index));
    add_to_extent(surface, bounds_);
    check_room(surface.is_shared ? 0 : surface.mesh->finest().corners.size());
    if (surface.is_shared)
      return leaves_.push_back(
          {surface.mesh, surface.frame, colour, surface.texture, surface.area()});
    IndexedTriangles own = surface.mesh->finest();
    for (SurfaceVertex& vertex : own.vertices) {
      vertex.position = surface.frame.point(vertex.position.as<double>()).as<float>();
      if (surface.texture == 0) vertex = {vertex.position, vertex.normal, as_u(colour), 0};
    }
    soups[{surface.texture, surface.texture > 0 ? std::bit_cast<std::uint32_t>(colour) : 0}].append(
        own);
  };
  scene.stream_shapes(sinks);
  for (const auto& [key, soup] : soups)
    add_leaves_of(soup, key.first, std::bit_cast<Color>(key.second));
  std::erase_if(leaves_, [](const Leaf& leaf) { return !(leaf.area > 0); });
  for (const Leaf& leaf : leaves_) {
    area_ += leaf.area;
    triangles_ += leaf.mesh->finest().corners.size();
  }
}

void Foliage::add_leaves_of(const IndexedTriangles& soup, std::uint32_t texture, Color colour) {
  // Each vertex's twin is the first in its small cell. The groups are a disjoint-set forest.
  std::vector<std::uint32_t> twins;
  std::unordered_map<std::uint64_t, std::uint32_t> by_cell;
  for (const SurfaceVertex& vertex : soup.vertices) {
    std::uint64_t cell = 0;
    for (const float part : {vertex.position.x, vertex.position.y, vertex.position.z})
      cell = kernels::split_mix(cell, std::llround(part / looks_.size() * 1e5));
    twins.push_back(by_cell.try_emplace(cell, twins.size()).first->second);
  }
  std::vector<std::uint32_t> groups = twins;
  const auto group_of = [&](std::uint32_t vertex) {
    while (groups[vertex] != vertex) vertex = groups[vertex] = groups[groups[vertex]];
    return vertex;
  };
  for (const auto [a, b, c] : soup.corners) {
    for (const std::uint32_t other : {b, c}) {
      const std::uint32_t own = group_of(a);
      groups[group_of(other)] = own;
    }
  }
  std::map<std::uint32_t, IndexedTriangles> by_group;
  for (const IndexedTriangles::Corners& corners : soup.corners) {
    IndexedTriangles& leaf = by_group[group_of(corners[0])];
    const auto first = static_cast<std::uint32_t>(leaf.vertices.size());
    leaf.corners.push_back({first, first + 1, first + 2});
    for (const std::uint32_t corner : corners) {
      const SurfaceVertex& own = soup.vertices[corner];
      const SurfaceVertex& twin = soup.vertices[twins[corner]];
      const bool has_seam =
          texture > 0 && std::abs(own.u - twin.u) + std::abs(own.v - twin.v) > 1e-3F;
      leaf.vertices.push_back(
          {twin.position, own.normal, has_seam ? own.u : twin.u, has_seam ? own.v : twin.v});
    }
  }
  for (auto& [group, leaf] : by_group) {
    leaf.compact();
    const auto mesh = std::make_shared<const SurfaceMesh>(std::move(leaf), false, false);
    leaves_.push_back(
        {mesh, {}, texture > 0 ? std::optional(colour) : std::nullopt, texture, mesh->area});
  }
}

template <class Visit>
void Foliage::choose(double area_of_a_triangle, const Visit& visit) const {
  EvenPicker picker;
  for (const Leaf& leaf : leaves_) {
    const auto all = static_cast<double>(leaf.mesh->finest().corners.size());
    const double fewest = std::min(all, leaf.mesh->is_leaf ? 2.0 : 8.0);
    const double earned = leaf.area / area_of_a_triangle;
    if (picker.keeps(earned / fewest))
      visit(leaf, static_cast<std::size_t>(std::clamp(earned, fewest, all)),
            std::min(earned / fewest, 1.0));
  }
}

std::vector<Fragment> Foliage::within(std::uint64_t triangles) const {
  std::vector<Fragment> fragments;
  if (leaves_.empty()) return fragments;
  const double area_of_a_triangle = least_that_fits(1e-15 * area_, 4 * area_, [&](double tried) {
    std::uint64_t count = 0;
    choose(tried, [&](const Leaf& /*leaf*/, std::size_t own, double /*chance*/) { count += own; });
    return count <= triangles;
  });
  std::map<std::pair<const SurfaceMesh*, std::size_t>, IndexedTriangles> simplified;
  choose(area_of_a_triangle, [&](const Leaf& leaf, std::size_t most, double chance) {
    scene_.poll();
    const auto [entry, is_new] = simplified.try_emplace({leaf.mesh.get(), most});
    if (const IndexedTriangles& whole = leaf.mesh->finest(); is_new) {
      IndexedTriangles coarse = most > 2 || whole.corners.size() <= most
                                    ? whole.simplified(most, /*must_fit=*/true)
                                    : IndexedTriangles{};
      entry->second = with_normals(coarse.corners.empty() ? kite_of(whole) : coarse);
    }
    if (entry->second.corners.empty()) return;
    Fragment& fragment = fragments.emplace_back(
        Fragment{entry->second, leaf.frame, {}, Material::leaves, leaf.texture});
    for (const SurfaceVertex& vertex : fragment.triangles.vertices)
      fragment.colours.push_back(leaf.colour ? *leaf.colour : colour_in(vertex.u));
    if (chance < 1) fragment.triangles.grow(1 / std::sqrt(chance));
    keep_within(bounds_, fragment);
  });
  return fragments;
}

}  // namespace lsys
