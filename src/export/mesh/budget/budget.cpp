#include "export/mesh/budget/budget.hpp"

#include "export/mesh/budget/foliage.hpp"
#include "export/mesh/budget/wood.hpp"

namespace lsys {
namespace {

std::uint64_t triangles_in(const std::vector<Fragment>& fragments) {
  std::uint64_t count = 0;
  for (const Fragment& fragment : fragments) count += fragment.triangles.corners.size();
  return count;
}

}  // namespace

bool fit_within(const std::vector<PlacedMesh>& meshes, std::uint64_t triangles, Workers& workers) {
  struct TooMany : std::exception {};
  std::uint64_t count = 0;
  MeshMaker counter(workers, [&](MeshBuilder& piece) {
    if ((count += piece.faces.triangles()) > triangles) throw TooMany();
  });
  try {
    for (const PlacedMesh& mesh : meshes) mesh.make(counter);
  } catch (const TooMany&) {
    return false;
  }
  return true;
}

std::vector<PlacedMesh> simplify_figure(Scene& scene, const Looks& looks,
                                        std::uint64_t most_triangles) {
  const Wood wood(scene, looks);
  const Foliage foliage(scene, looks);
  // They share the triangles by what they cover, and a leaf covers half its area on average. Gaps
  // in the wood draw the eye, so it gets a quarter at least. Each takes what the other leaves.
  const double share =
      std::clamp(wood.area() / (wood.area() + foliage.area() / 2 + 1e-300), 0.25, 0.6);
  const std::uint64_t for_foliage =
      std::min(foliage.triangles(),
               static_cast<std::uint64_t>((1 - share) * static_cast<double>(most_triangles)));
  std::vector<Fragment> fragments = wood.within(most_triangles - for_foliage);
  std::ranges::move(foliage.within(most_triangles - triangles_in(fragments)),
                    std::back_inserter(fragments));
  if (fragments.empty()) throw InputError("--max-triangles is too low for any part of this figure");

  std::map<std::pair<Material, std::uint32_t>, std::vector<Fragment>> by_material;
  for (Fragment& fragment : fragments)
    by_material[{fragment.material, fragment.texture}].push_back(std::move(fragment));
  std::vector<PlacedMesh> meshes;
  for (auto& [key, own] : by_material) {
    const auto make =
        [all = std::make_shared<const std::vector<Fragment>>(std::move(own))](MeshMaker& mesh) {
          mesh.add(std::array{kernels::Piece{}}, [&](std::size_t /*shape*/, MeshBuilder& piece) {
            for (const Fragment& one : *all)
              piece.add_triangles(one.triangles, one.frame, one.colours);
          });
        };
    meshes.push_back({.material = key.first, .make = make, .texture = key.second});
  }
  return meshes;
}

}  // namespace lsys
