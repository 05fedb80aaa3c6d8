// A mesh of tubes and one of polygons, for the whole figure or for each of its repeated parts.
#include <fmt/core.h>

#include "export/format.hpp"
#include "export/mesh/branches.hpp"
#include "export/mesh/gltf_file.hpp"
#include "export/mesh/repeated_parts.hpp"
#include "export/mesh/tubes.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

// From none within a straight run to 2,000 for a thick tube on its own.
constexpr double kFewBytesPerSegment = 100;
// Its place, and its nodes as text.
constexpr double kMemoryPerOccurrence = 800;

constexpr std::size_t kRodsBetweenPolls = 1 << 14;

using RodStream = std::function<void(const std::function<void(const Rod&)>&)>;

PlacedMesh wood_of(const Job& job, const Looks& looks, const RodStream& stream) {
  return {Material::wood, [&, stream](MeshBuilder& mesh) {
            // A branch's triangles are all in memory at once.
            BranchJoiner joiner(job.options().memory / 8192, [&](std::span<const Rod> branch) {
              add_tube(branch, looks.size(), mesh);
            });
            std::size_t rods = 0;
            stream([&](const Rod& rod) {
              if (++rods % kRodsBetweenPolls == 0) job.poll();
              joiner.add(rod);
            });
            joiner.finish();
          }};
}

void check_whole_glb(Job& job, Demand disk) {
  disk.bytes_per_segment = kFewBytesPerSegment;
  job.guard().check_drawing(disk);
  if (!job.options().force && job.counts().segments.get_d() * kFewBytesPerSegment > kMostGlbBytes)
    refuse_large_glb();
}

void write_whole_glb(Job& job, const Looks& looks, OutputFile& file) {
  const PlacedMesh leaves{Material::leaves, [&](MeshBuilder& mesh) {
                            job.figure().stream_polygons(false, [&](const Polygon& polygon) {
                              mesh.add_polygon(polygon.corners, looks.of_polygon(polygon.colour));
                            });
                          }};
  const PlacedMesh wood =
      wood_of(job, looks, [&](const auto& sink) { looks.stream_rods(job, sink); });
  write_gltf(job.system().name, {wood, leaves}, job.options().memory / 2, file);
}

void write_instanced_glb(Job& job, const Looks& looks, OutputFile& file) {
  const RepeatedParts parts(job, looks);
  if (!(parts.estimated_bytes() < 2 * kMostGlbBytes))
    throw InputError(
        "a .glb holds at most 4 GiB, and this figure takes more even with --instanced; lower -n");
  if (parts.occurrences() * kMemoryPerOccurrence > static_cast<double>(job.options().memory)) {
    throw InputError(fmt::format(
        "--instanced would place {:.0f} parts, too many for --memory; raise it, or lower -n",
        parts.occurrences()));
  }
  std::vector<PlacedMesh> meshes;
  for (const auto& [part, places] : parts.places()) {
    meshes.push_back(
        wood_of(job, looks, [&, part = part](const auto& sink) { parts.stream_rods(part, sink); }));
    meshes.back().places = places;
    if (!job.features().has_polygons) continue;
    meshes.push_back({Material::leaves,
                      [&, part = part](MeshBuilder& mesh) {
                        parts.stream_polygons(part, [&](auto outline, Color colour) {
                          mesh.add_polygon(outline, colour);
                        });
                      },
                      places});
  }
  write_gltf(job.system().name, meshes, job.options().memory / 4, file);
}

void check_glb(Job& job, const Output& output, Demand disk) {
  refuse_density(job);
  if (output.instanced) {
    const std::string obstacle = RepeatedParts::obstacle(job);
    if (obstacle.empty()) return;
    job.warn(fmt::format("--instanced: {} has no parts to share, since {}",
                         printable(job.system().name), obstacle));
  }
  check_whole_glb(job, disk);
}

void write_glb(Job& job, const Output& output, OutputFile& file) {
  const Looks looks(job);
  if (output.instanced && RepeatedParts::obstacle(job).empty()) {
    try {
      return write_instanced_glb(job, looks, file);
    } catch (const TooIntricate&) {
      job.warn(printable(job.system().name) + " has too many different parts to share them");
      check_whole_glb(job, {});
    }
  }
  write_whole_glb(job, looks, file);
}

}  // namespace

const Format kGlbFormat{"glb",   /*is_binary=*/true, /*draws=*/true, check_glb, write_glb,
                        nullptr, &Output::instanced};

}  // namespace lsys
