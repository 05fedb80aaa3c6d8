// A mesh of tubes and one of polygons, for the whole figure or for each of its repeated parts.
#include <fmt/format.h>

#include <cfloat>

#include "export/format.hpp"
#include "export/mesh/branches.hpp"
#include "export/mesh/gltf_file.hpp"
#include "export/mesh/repeated_parts.hpp"
#include "export/mesh/tubes.hpp"
#include "grammar/text.hpp"
#include "job/rounding.hpp"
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
PlacedMesh wood_of(const Job& job, const Looks& looks, const RodStream& stream) {
  return {Material::wood, [&, stream](MeshMaker& mesh) {
            Pieces<Rod> branches;
            const auto flush = [&] {
              mesh.add(branches.pieces, [&](std::size_t i, MeshBuilder& piece) {
                add_tube(branches[i], looks.size(), piece);
              });
              branches.clear();
            };
            // A branch's triangles are all in memory at once.
            const std::size_t longest = std::min(kLongestTube, job.options().memory / 8192);
            BranchJoiner joiner(longest, [&](std::span<const Rod> branch) {
              branches.add(branch);
              if (branches.items.size() >= kItemsInBatch) flush();
            });
            std::size_t rods = 0;
            stream([&](const Rod& rod) {
              if (++rods % kItemsInBatch == 0) job.poll();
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

void check_whole_glb(Job& job, Demand disk) {
  disk.bytes_per_segment = disk.bytes_per_polygon = kFewBytesPerSegment;
  job.guard().check_drawing(disk);
  if (!job.options().force && job.segments().get_d() * kFewBytesPerSegment > kMostGlbBytes)
    refuse_large_glb();
}

void write_whole_glb(Job& job, const Looks& looks, const RootNode& root, OutputFile& file) {
  const PlacedMesh leaves = leaves_from([&](const OutlineSink& sink) {
    job.figure().stream_polygons(false, [&](const Polygon& polygon) {
      sink(polygon.corners, looks.of_polygon(polygon.colour));
    });
  });
  const PlacedMesh wood =
      wood_of(job, looks, [&](const auto& sink) { looks.stream_rods(job, sink); });
  write_gltf(job.workers(), root, {wood, leaves}, job.options().memory / 2, file);
}

void write_instanced_glb(Job& job, const Looks& looks, const RootNode& root, OutputFile& file) {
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
    add_unless_empty(rods, wood_of(job, looks, rods));
    if (job.features().has_polygons) add_unless_empty(polygons, leaves_from(polygons));
  }
  write_gltf(job.workers(), root, meshes, job.options().memory / 4, file);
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

void write_glb_at(Job& job, const kernels::Vector3& origin, const Output& output,
                  OutputFile& file) {
  const Looks looks(job);
  const RootNode root{job.system().name, origin};
  if (output.instanced && RepeatedParts::obstacle(job).empty()) {
    try {
      return write_instanced_glb(job, looks, root, file);
    } catch (const TooIntricate&) {
      job.warn(printable(job.system().name) + " has too many different parts to share them");
      check_whole_glb(job, {});
    }
  }
  write_whole_glb(job, looks, root, file);
}

/// A figure that lies far from the origin is written around its own start, and its root node holds
/// the distance. Its floats then keep its shape.
void write_glb(Job& job, const Output& output, OutputFile& file) {
  constexpr double kFar = 64;  // Times its extent.
  Job& whole = job.whole();
  const auto lies_far = [](const Outline& outline) {
    return outline.pivot.length() > kFar * outline.radius;
  };
  if (whole.options().origin == Origin::world &&
      (whole.segment_range() || lies_far(whole.figure().outline()))) {
    RecentredOutput recentred(job);
    const kernels::Vector3 origin = recentred.job().origin().as<double>();
    const double distance = std::hypot(origin.x, origin.y, origin.z);
    if (kFar * recentred.extent(distance / kFar) < distance) {
      if (!(distance < FLT_MAX))
        throw InputError(
            "this lies too far from the origin for the single precision of .glb; --origin start "
            "counts from its first segment");
      recentred.job().figure().range().expect(/*is_single=*/true);
      return write_glb_at(recentred.job(), origin, output, file);
    }
  }
  write_glb_at(job, {0, 0, 0}, output, file);
}

}  // namespace

const Format kGlbFormat{"glb",   /*is_binary=*/true, Holds::geometry, check_glb, write_glb,
                        nullptr, &Output::instanced};

}  // namespace lsys
