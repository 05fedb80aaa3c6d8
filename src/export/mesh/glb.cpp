// A mesh of tubes and one of polygons, for the whole figure or for each of its repeated parts.
#include <fmt/format.h>

#include <cfloat>

#include "export/format.hpp"
#include "export/mesh/branches.hpp"
#include "export/mesh/gltf_file.hpp"
#include "export/mesh/repeated_parts.hpp"
#include "export/mesh/tubes.hpp"
#include "grammar/text.hpp"
#include "word/pieces.hpp"

namespace lsys {
namespace {

// A low estimate of the file's bytes for each segment. They range from none within a straight run
// to 2,000 for a thick tube on its own.
constexpr double kFewBytesPerSegment = 100;
// The memory that one occurrence of a repeated part takes: its place, and its glTF nodes as text.
constexpr double kMemoryPerOccurrence = 800;

// How many rods, or corners of polygons, are made into a mesh at a time.
constexpr std::size_t kItemsInBatch = 1 << 14;
// The most rods in one tube. A longer branch is split, so that several threads can share a long
// curve.
constexpr std::size_t kLongestTube = 1 << 11;

using OutlineSink = std::function<void(std::span<const kernels::Vector3>, Color)>;

/// `stream(sink)` calls the sink with each Rod.
template <class RodStream>
PlacedMesh wood_of(const Scene& scene, const Looks& looks, const RodStream& stream) {
  return {Material::wood, [&, stream](MeshMaker& mesh) {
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

void check_whole_glb(Scene& scene, Demand disk) {
  disk.bytes_per_segment = disk.bytes_per_polygon = kFewBytesPerSegment;
  scene.guard().check_drawing(disk);
  if (!scene.options().force && scene.segments().get_d() * kFewBytesPerSegment > kMostGlbBytes)
    refuse_large_glb();
}

void write_whole_glb(Scene& scene, const Looks& looks, const RootNode& root, OutputFile& file) {
  const PlacedMesh leaves = leaves_from([&](const OutlineSink& sink) {
    scene.stream_polygons(false, [&](const Polygon& polygon) {
      sink(polygon.corners, looks.of_polygon(polygon.colour));
    });
  });
  const PlacedMesh wood =
      wood_of(scene, looks, [&](const auto& sink) { looks.stream_rods(scene, sink); });
  write_gltf(scene.workers(), root, {wood, leaves}, scene.options().memory / 2, file);
}

void write_instanced_glb(Scene& scene, const Looks& looks, const RootNode& root, OutputFile& file) {
  const RepeatedParts parts(scene, looks);
  if (!(parts.estimated_bytes() < 2 * kMostGlbBytes))
    throw InputError(
        "a .glb holds at most 4 GiB, and this figure takes more even with --instanced; lower -n");
  if (parts.occurrences() * kMemoryPerOccurrence > static_cast<double>(scene.options().memory)) {
    throw InputError(fmt::format(
        "--instanced would place {:.0f} parts, too many for --memory; raise it, or lower -n",
        parts.occurrences()));
  }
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
  write_gltf(scene.workers(), root, meshes, scene.options().memory / 4, file);
}

void check_glb(Scene& scene, const Output& output, Demand disk) {
  refuse_density(scene);
  if (output.instanced) {
    const std::string obstacle = RepeatedParts::obstacle(scene);
    if (obstacle.empty()) return;
    scene.warn(fmt::format("--instanced: {} has no parts to share, since {}",
                           printable(scene.system().name), obstacle));
  }
  check_whole_glb(scene, disk);
}

void write_glb_at(Scene& scene, const kernels::Vector3& origin, const Output& output,
                  OutputFile& file) {
  const Looks looks(scene);
  const RootNode root{scene.system().name, origin};
  if (output.instanced && RepeatedParts::obstacle(scene).empty()) {
    try {
      return write_instanced_glb(scene, looks, root, file);
    } catch (const TooIntricate&) {
      scene.warn(printable(scene.system().name) + " has too many different parts to share them");
      check_whole_glb(scene, {});
    }
  }
  write_whole_glb(scene, looks, root, file);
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
