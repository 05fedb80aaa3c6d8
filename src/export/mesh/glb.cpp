// Meshes of tubes, polygons and surfaces, for the whole figure or for each of its repeated parts.
#include <fmt/format.h>

#include <cfloat>

#include "export/format.hpp"
#include "export/mesh/budget/budget.hpp"
#include "export/mesh/figure_meshes.hpp"
#include "export/mesh/gltf_file.hpp"
#include "export/mesh/repeated_parts.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

// A low estimate of the file's bytes for each segment. They range from none within a straight run
// to 2,000 for a thick tube on its own.
constexpr double kFewBytesPerSegment = 100;

void check_whole_glb(Scene& scene, Demand disk) {
  disk.bytes_per_segment = disk.bytes_per_polygon = kFewBytesPerSegment;
  scene.guard().check_drawing(disk);
  if (!scene.options().force && scene.segments().get_d() * kFewBytesPerSegment > kMostGlbBytes)
    refuse_large_glb();
}

/// The segments and polygons as parts that repeat.
std::vector<PlacedMesh> meshes_of_parts(Scene& scene, const Looks& looks,
                                        const RepeatedParts& parts) {
  if (!(parts.estimated_bytes() < 2 * kMostGlbBytes))
    throw InputError(
        "a .glb holds at most 4 GiB, and this figure takes more even with --instanced; lower -n");
  check_occurrences(scene, parts.occurrences());
  std::vector<PlacedMesh> meshes;
  for (const auto& [part, places] : parts.places()) {
    const auto rods = [&, part = part](const auto& sink) { parts.stream_rods(part, sink); };
    const auto polygons = [&, part = part](const OutlineSink& sink) {
      parts.stream_polygons(part, sink);
    };
    // The header would keep room for the nodes of an empty mesh.
    const auto add_unless_empty = [&, &places = places](const auto& stream, PlacedMesh mesh) {
      bool is_empty = true;
      stream([&](const auto&... /*shape*/) { is_empty = false; });
      mesh.places = places;
      if (!is_empty) meshes.push_back(std::move(mesh));
    };
    add_unless_empty(rods, wood_of(scene, looks, rods));
    if (scene.features().has_polygons) add_unless_empty(polygons, leaves_from(polygons));
  }
  return meshes;
}

void check_glb(Scene& scene, const Output& output, Demand disk) {
  refuse_density(scene);
  if (output.max_triangles > 0) {
    if (output.instanced)
      throw InputError(
          "--max-triangles changes each part in its own way, so it cannot go with --instanced");
    return scene.guard().check_drawing({.polygons = true});
  }
  if (output.instanced) {
    const std::string obstacle = RepeatedParts::obstacle(scene);
    if (obstacle.empty()) return;
    if (scene.system().surfaces.empty())
      scene.warn(fmt::format("--instanced: {} has no parts to share, since {}",
                             printable(scene.system().name), obstacle));
  }
  check_whole_glb(scene, disk);
}

void write_glb_at(Scene& scene, const kernels::Vector3& origin, const Output& output,
                  OutputFile& file) {
  const Looks looks(scene);
  std::optional<RepeatedParts> parts;
  if (output.instanced && RepeatedParts::obstacle(scene).empty()) {
    try {
      parts.emplace(scene, looks);
    } catch (const TooIntricate&) {
      scene.warn(printable(scene.system().name) + " has too many different parts to share them");
      check_whole_glb(scene, {});
    }
  }
  const std::optional<Organs> organs = Organs::to_name(scene);
  std::vector<PlacedMesh> meshes;
  if (organs && !output.instanced) {
    meshes = meshes_of_organs(scene, looks, *organs);
  } else {
    meshes = parts ? meshes_of_parts(scene, looks, *parts) : meshes_without_surfaces(scene, looks);
    std::ranges::move(
        meshes_of_surfaces(scene, looks, output.instanced, organs ? &*organs : nullptr),
        std::back_inserter(meshes));
  }
  if (output.max_triangles > 0 && !fit_within(meshes, output.max_triangles, scene.workers()))
    meshes = simplify_figure(scene, looks, output.max_triangles);
  write_gltf(scene.workers(), {scene.system().name, origin, scene.grammar().shapes.get()}, meshes,
             scene.options().memory / (parts ? 4 : 2), file);
}

/// A figure that lies far from the origin is written around its own start, and its root node holds
/// the distance. Its floats then keep its shape.
void write_glb(Scene& scene, const Output& output, OutputFile& file) {
  constexpr double kFar = 64;  // Times its extent.
  const std::optional<Recentred> near = scene.recentred(kFar);
  if (!near) return write_glb_at(scene, {0, 0, 0}, output, file);
  if (!(near->origin.length() < FLT_MAX))
    throw InputError(
        "this lies too far from the origin for the single precision of .glb; --origin start "
        "counts from its first segment");
  near->scene->range().expect(/*is_single=*/true);
  write_glb_at(*near->scene, near->origin, output, file);
}

}  // namespace

const Format kGlbFormat{"glb",   /*is_binary=*/true, Holds::geometry, check_glb, write_glb,
                        nullptr, &Output::instanced};

}  // namespace lsys
