#include "export/mesh/figure_meshes.hpp"

#include <fmt/format.h>

#include "export/mesh/branches.hpp"
#include "export/mesh/limb_mesh.hpp"
#include "export/mesh/tubes.hpp"
#include "word/pieces.hpp"

#include <map>
#include <set>

namespace lsys {
namespace {

// The memory that one occurrence of a repeated part takes: its place, and its glTF nodes as text.
constexpr double kMemoryPerOccurrence = 800;

// How many rods, or corners of polygons, are made into a mesh at a time.
constexpr std::size_t kItemsInBatch = 1 << 14;
// The most rods in one tube. A longer branch is split, so that several threads can share a long
// curve.
constexpr std::size_t kLongestTube = 1 << 11;

/// Makes shapes of `Item`s, many at a time.
template <class Item>
class ItemBatch {
 public:
  using Add = std::function<void(const Item&, MeshBuilder&)>;
  ItemBatch(MeshMaker& mesh, Add add) : mesh_(mesh), add_(std::move(add)) {}

  /// `size` is about how many rods it is worth.
  void add(const Item& item, std::size_t size) {
    sizes_.push_back({std::exchange(total_, total_ + size), 0});
    items_.push_back(item);
    if (total_ >= kItemsInBatch) flush();
  }
  void flush() {
    mesh_.add(sizes_, [&](std::size_t i, MeshBuilder& piece) { add_(items_[i], piece); });
    items_.clear();
    sizes_.clear();
    total_ = 0;
  }

 private:
  MeshMaker& mesh_;
  Add add_;
  std::vector<Item> items_;
  std::vector<kernels::Piece> sizes_;
  std::uint32_t total_ = 0;
};

template <class Item>
using StreamOf = std::function<void(const std::function<void(const Item&)>&)>;

/// A stream that owns its items.
template <class Item>
StreamOf<Item> stream_of(std::vector<Item> items) {
  return [items = std::move(items)](const auto& sink) { std::ranges::for_each(items, sink); };
}

/// Of those that have that texture.
PlacedMesh limbs_of(const Looks& looks, std::uint32_t texture, StreamOf<kernels::Limb> stream) {
  return {.material = Material::wood,
          .make =
              [&, texture, stream = std::move(stream)](MeshMaker& mesh) {
                ItemBatch<kernels::Limb> batch(
                    mesh, [&](const kernels::Limb& limb, MeshBuilder& piece) {
                      const Color colour = looks.under(texture, colour_of(limb));
                      if (limb.length() == 0)
                        return add_tube(
                            std::array{Rod{limb.from, limb.to, limb.start.width / 2, colour, 0}},
                            looks.size(), piece);
                      piece.add_triangles(triangles_of(limb, {2e-4 * looks.size(), 6, false}),
                                          {.position = limb.from}, {&colour, 1});
                    });
                stream([&](const kernels::Limb& limb) {
                  if (limb.texture == texture) batch.add(limb, 2);
                });
                batch.flush();
              },
          .texture = texture};
}

Color colour_of_surface(const Looks& looks, const PlacedSurface& surface) {
  return looks.under(surface.texture, looks.of_polygon(surface.colour.index));
}

/// Of those that have that texture.
PlacedMesh surfaces_of(const Looks& looks, std::uint32_t texture, StreamOf<PlacedSurface> stream) {
  const auto make = [&looks, texture, stream = std::move(stream)](MeshMaker& mesh) {
    ItemBatch<PlacedSurface> batch(mesh, [&](const PlacedSurface& surface, MeshBuilder& piece) {
      piece.add_triangles(surface.mesh->finest(), surface.frame,
                          std::array{colour_of_surface(looks, surface)});
    });
    stream([&](const PlacedSurface& surface) {
      if (surface.texture == texture)
        batch.add(surface, surface.mesh->finest().corners.size() / 8 + 1);
    });
    batch.flush();
  };
  return {.material = Material::leaves, .make = make, .texture = texture};
}

void stream_surfaces(Scene& scene, const SurfaceSink& sink) {
  scene.stream_shapes({.polygon = [](const Polygon& /*polygon*/) {}, .surface = sink});
}

std::uint32_t count_of_textures(const Scene& scene) {
  return scene.grammar().shapes ? scene.grammar().shapes->textures.size() : 0;
}

}  // namespace

PlacedMesh wood_of(const Scene& scene, const Looks& looks, RodStream stream) {
  return {Material::wood, [&, stream = std::move(stream)](MeshMaker& mesh) {
            Pieces<Rod> branches;
            const auto flush = [&] {
              mesh.add(branches.pieces, [&](std::size_t i, MeshBuilder& piece) {
                add_tube(branches[i], looks.size(), piece);
              });
              branches.clear();
            };
            // A branch's triangles are all in memory at once.
            const std::size_t longest = std::min(kLongestTube, scene.options().memory / 8192);
            BranchJoiner joiner(longest, [&](std::span<const Rod> branch) {
              branches.add(branch);
              if (branches.items.size() >= kItemsInBatch) flush();
            });
            std::size_t rods = 0;
            stream([&](const Rod& rod) {
              if (++rods % kItemsInBatch == 0) scene.poll();
              joiner.add(rod);
            });
            joiner.finish();
            flush();
          }};
}

PlacedMesh leaves_from(const std::function<void(const OutlineSink&)>& stream) {
  return {Material::leaves, [stream](MeshMaker& mesh) {
            Pieces<kernels::Vector3> outlines;
            std::vector<Color> colours;
            const auto flush = [&] {
              mesh.add(outlines.pieces, [&](std::size_t i, MeshBuilder& piece) {
                piece.add_polygon(outlines[i], colours[i]);
              });
              outlines.clear();
              colours.clear();
            };
            stream([&](std::span<const kernels::Vector3> outline, Color colour) {
              outlines.add(outline);
              colours.push_back(colour);
              if (outlines.items.size() + outlines.size() >= kItemsInBatch) flush();
            });
            flush();
          }};
}

std::vector<PlacedMesh> meshes_without_surfaces(Scene& scene, const Looks& looks) {
  std::vector<PlacedMesh> meshes;
  const ShapeLibrary* const library = scene.grammar().shapes.get();
  if (!scene.features().has_smooth_limbs)
    meshes.push_back(
        wood_of(scene, looks, [&](const auto& sink) { looks.stream_rods(scene, sink); }));
  for (std::uint32_t texture = 0;
       scene.features().has_smooth_limbs && texture <= count_of_textures(scene); ++texture) {
    if (texture == 0 || texture == library->texture_of_limbs || library->has_cpfg_shapes)
      meshes.push_back(limbs_of(looks, texture, [&](const auto& sink) {
        stream_limbs(scene, looks,
                     [&](const kernels::Limb& limb, std::int64_t /*heir*/) { sink(limb); });
      }));
  }
  meshes.push_back(leaves_from([&](const OutlineSink& sink) {
    scene.stream_shapes({.polygon =
                             [&](const Polygon& polygon) {
                               sink(polygon.corners, looks.of_polygon(polygon.colour));
                             },
                         .surface = [](const PlacedSurface& /*surface*/) {}});
  }));
  return meshes;
}

std::vector<PlacedMesh> meshes_of_surfaces(Scene& scene, const Looks& looks, bool are_instanced,
                                           const Organs* organs) {
  std::vector<PlacedMesh> meshes;
  const ShapeLibrary* const library = scene.grammar().shapes.get();
  if (library == nullptr) return meshes;

  std::set<std::uint32_t> merged_textures;
  std::map<std::pair<const SurfaceMesh*, std::uint32_t>, std::size_t> numbers;
  double occurrences = 0;
  stream_surfaces(scene, [&](const PlacedSurface& surface) {
    if (!are_instanced || !surface.is_shared) return void(merged_textures.insert(surface.texture));
    check_occurrences(scene, ++occurrences);
    const auto [entry, is_new] =
        numbers.try_emplace({surface.mesh.get(), surface.texture}, meshes.size());
    if (is_new) {
      const auto make = [own = surface.mesh](MeshMaker& mesh) {
        mesh.add(std::array{kernels::Piece{}}, [&](std::size_t /*shape*/, MeshBuilder& piece) {
          piece.add_triangles(own->finest(), {}, std::array{Color{}});
        });
      };
      const auto shape = std::ranges::find_if(library->shapes, [&](const ShapeLibrary::Shape& one) {
        return one.surface && (one.surface->spread == surface.mesh ||
                               std::ranges::count(one.surface->meshes, surface.mesh) > 0);
      });
      meshes.push_back({Material::leaves, make, {}, surface.texture, {}, shape->name});
    }
    meshes[entry->second].places.push_back(surface.frame);
    meshes[entry->second].colours.push_back(colour_of_surface(looks, surface));
    if (organs != nullptr)
      meshes[entry->second].names.push_back(
          organs->name_of(organs->of_outline(surface.record), scene.system()));
  });
  for (const std::uint32_t texture : merged_textures) {
    meshes.push_back(surfaces_of(looks, texture, [&scene, are_instanced](const auto& sink) {
      stream_surfaces(scene, [&](const PlacedSurface& surface) {
        if (!(are_instanced && surface.is_shared)) sink(surface);
      });
    }));
  }
  return meshes;
}

std::vector<PlacedMesh> meshes_of_organs(Scene& scene, const Looks& looks, const Organs& organs) {
  struct Shapes {
    std::vector<Rod> rods;
    std::vector<kernels::Limb> limbs;
    std::vector<std::pair<std::vector<kernels::Vector3>, Color>> polygons;
    std::vector<PlacedSurface> surfaces;
  };
  constexpr std::size_t kMemoryPerShape = 256;
  constexpr std::size_t kMemoryPerOrgan = 2048;
  std::map<std::pair<std::uint32_t, std::uint32_t>, Shapes> all;  // By organ and texture.
  std::size_t count = 0;
  const auto shapes_of = [&](std::uint32_t organ, std::uint32_t texture) -> Shapes& {
    if (++count * kMemoryPerShape + all.size() * kMemoryPerOrgan > scene.options().memory)
      throw kernels::OverBudget("a mesh for each of its organs");
    return all[{organ, texture}];
  };
  std::uint64_t segments = 0;
  if (scene.features().has_smooth_limbs) {
    stream_limbs(scene, looks, [&](const kernels::Limb& limb, std::int64_t /*heir*/) {
      shapes_of(organs.of_segment(limb.index), limb.texture).limbs.push_back(limb);
    });
  } else {
    looks.stream_rods(scene, [&](const Rod& rod) {
      shapes_of(organs.of_segment(segments++), 0).rods.push_back(rod);
    });
  }
  ShapeSinks sinks;
  sinks.polygon = [&](const Polygon& polygon) {
    shapes_of(organs.of_outline(polygon.record), 0)
        .polygons.emplace_back(std::vector(polygon.corners.begin(), polygon.corners.end()),
                               looks.of_polygon(polygon.colour));
  };
  sinks.surface = [&](const PlacedSurface& surface) {
    shapes_of(organs.of_outline(surface.record), surface.texture).surfaces.push_back(surface);
  };
  scene.stream_shapes(sinks);

  std::vector<PlacedMesh> meshes;
  for (auto& [key, own] : all) {
    const std::size_t first = meshes.size();
    if (!own.rods.empty()) meshes.push_back(wood_of(scene, looks, stream_of(std::move(own.rods))));
    if (!own.limbs.empty())
      meshes.push_back(limbs_of(looks, key.second, stream_of(std::move(own.limbs))));
    if (!own.surfaces.empty())
      meshes.push_back(surfaces_of(looks, key.second, stream_of(std::move(own.surfaces))));
    if (!own.polygons.empty())
      meshes.push_back(leaves_from([polygons = std::move(own.polygons)](const OutlineSink& sink) {
        for (const auto& [corners, colour] : polygons) sink(corners, colour);
      }));
    for (PlacedMesh& mesh : std::span(meshes).subspan(first))
      mesh.name = organs.name_of(key.first, scene.system());
  }
  return meshes;
}

void check_occurrences(const Scene& scene, double count) {
  if (count * kMemoryPerOccurrence > static_cast<double>(scene.options().memory))
    throw InputError(
        fmt::format("--instanced would place {:.0f} parts or more, too many for --memory; raise "
                    "it, or lower -n",
                    count));
}

}  // namespace lsys
