// Depths and organs of small plants, cast on one thread by lsys and by Embree. Both get the same
// shapes and cameras, which are made beforehand.
#include <embree3/rtcore.h>
#include <numeric>

#include "cases.hpp"
#include "picture/labels/studio.hpp"

namespace lsys::bench {
namespace {

constexpr int kLabelledSide = 128;

std::vector<Specimen> grow_specimens(std::uint64_t count) {
  System system = load_system(input_named("sapling"));
  system.style.perspective = 40;
  std::vector<Specimen> specimens;
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    Job job(system, {.seed = seed, .backend = Backend::cpu});
    const Frame frame = job.shot({kLabelledSide, kLabelledSide}, Medium::pixels).frame;
    specimens.emplace_back(job, frame).shapes.emplace(job, frame, Organs(job));
  }
  return specimens;
}

class EmbreeCaster {
 public:
  EmbreeCaster() = default;
  EmbreeCaster(const EmbreeCaster&) = delete;
  EmbreeCaster& operator=(const EmbreeCaster&) = delete;
  ~EmbreeCaster() { rtcReleaseDevice(device_); }

  /// The quickest hierarchy to build pays best, since it serves one picture.
  void cast(const Specimen& specimen) {
    const LabelledShapes& shapes = specimen.shapes.value();
    const kernels::Pinhole camera = pinhole_of(specimen.frame, specimen.overview, specimen.camera);
    RTCScene scene = rtcNewScene(device_);
    rtcSetSceneBuildQuality(scene, RTC_BUILD_QUALITY_LOW);
    add_tubes(shapes.cones, camera, scene);
    add_triangles(shapes.flakes, camera, scene);
    rtcCommitScene(scene);
    for (int top = 0; top < kLabelledSide; top += 4) {
      for (int left = 0; left < kLabelledSide; left += 4)
        cast_packet(scene, shapes, camera, left, top);
    }
    rtcReleaseScene(scene);
  }

  std::vector<float> depths = std::vector<float>(std::size_t{kLabelledSide} * kLabelledSide);
  std::vector<std::int32_t> organs = std::vector<std::int32_t>(depths.size());

 private:
  using Vertex = std::array<float, 4>;

  /// Returns its vertices and its indices.
  static std::pair<Vertex*, unsigned*> buffers_of(RTCGeometry geometry, std::size_t shapes,
                                                  bool are_tubes) {
    return {
        static_cast<Vertex*>(rtcSetNewGeometryBuffer(
            geometry, RTC_BUFFER_TYPE_VERTEX, 0, are_tubes ? RTC_FORMAT_FLOAT4 : RTC_FORMAT_FLOAT3,
            sizeof(Vertex), shapes * (are_tubes ? 2 : 3))),
        static_cast<unsigned*>(rtcSetNewGeometryBuffer(
            geometry, RTC_BUFFER_TYPE_INDEX, 0, are_tubes ? RTC_FORMAT_UINT : RTC_FORMAT_UINT3,
            sizeof(unsigned) * (are_tubes ? 1 : 3), shapes))};
  }

  static Vertex vertex_at(const kernels::Vector3& point, double radius,
                          const kernels::Pinhole& camera) {
    const auto [x, y, z] = camera.axes.point(point).as<float>();
    return {x, y, z, static_cast<float>(radius / camera.distance)};
  }

  static void attach(RTCGeometry geometry, RTCScene scene) {
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
  }

  void add_tubes(std::span<const kernels::Cone> cones, const kernels::Pinhole& camera,
                 RTCScene scene) {
    RTCGeometry geometry = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_ROUND_LINEAR_CURVE);
    const auto [vertices, indices] = buffers_of(geometry, cones.size(), true);
    for (std::size_t i = 0; i < cones.size(); ++i) {
      vertices[2 * i] = vertex_at(cones[i].from.center, cones[i].from.radius, camera);
      vertices[2 * i + 1] = vertex_at(cones[i].to.center, cones[i].to.radius, camera);
      indices[i] = 2 * i;
    }
    attach(geometry, scene);
  }

  void add_triangles(std::span<const kernels::Flake> flakes, const kernels::Pinhole& camera,
                     RTCScene scene) {
    RTCGeometry geometry = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_TRIANGLE);
    const auto [vertices, indices] = buffers_of(geometry, flakes.size(), false);
    unsigned next = 0;
    for (const kernels::Flake& flake : flakes) {
      for (const kernels::Vector3& corner : {flake.a, flake.b, flake.c}) {
        vertices[next] = vertex_at(corner, 0, camera);
        indices[next] = next;
        ++next;
      }
    }
    attach(geometry, scene);
  }

  void cast_packet(RTCScene scene, const LabelledShapes& shapes, const kernels::Pinhole& camera,
                   int left, int top) {
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
    RTCRayHit16 packet{};
    alignas(64) std::array<int, 16> valid{};
    for (int i = 0; i < 16; ++i) {
      const auto ray = camera.ray(left + i % 4, top + i / 4, 1 / camera.focal).as<float>();
      std::tie(packet.ray.dir_x[i], packet.ray.dir_y[i], packet.ray.dir_z[i]) =
          std::tuple(ray.x, ray.y, ray.z);
      packet.ray.tfar[i] = INFINITY;
      packet.ray.mask[i] = packet.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
      valid[i] = -1;
    }
    rtcIntersect16(valid.data(), scene, &context, &packet);
    for (int i = 0; i < 16; ++i) {
      const int pixel = (top + i / 4) * kLabelledSide + left + i % 4;
      const unsigned kind = packet.hit.geomID[i], shape = packet.hit.primID[i];
      depths[pixel] = packet.ray.tfar[i] * static_cast<float>(camera.distance);
      organs[pixel] = kind > 1 ? -1
                               : static_cast<std::int32_t>(kind == 0 ? shapes.cones[shape].organ
                                                                     : shapes.flakes[shape].organ);
    }
  }

  RTCDevice device_ = rtcNewDevice("threads=1");
};

void race(benchmark::State& state, bool is_embree) {
  const std::vector<Specimen> specimens = grow_specimens(100);
  Workers one_thread(1);
  const auto engine = make_cpu_engine({Options{}.memory, one_thread, {}});
  Studio studio(*engine, {.depth = true, .organ = true});
  EmbreeCaster embree;
  for ([[maybe_unused]] const auto iteration : state) {
    for (const Specimen& specimen : specimens)
      is_embree ? embree.cast(specimen) : void(studio.draw({&specimen, 1}));
  }
  count_items(state, specimens.size());
  embree.cast(specimens[0]);
  const std::int32_t* const own = studio.draw({specimens.data(), 1}).labels.organs.address();
  const std::size_t unlike = std::inner_product(embree.organs.begin(), embree.organs.end(), own, 0,
                                                std::plus(), std::not_equal_to());
  if (unlike > embree.organs.size() / 1000) state.SkipWithError("the two pictures differ");
}

}  // namespace

void add_embree_benchmarks() {
  add("casting", {"sapling", 9}, "embree", [](benchmark::State& state) {
    race(state, true);
  })->UseRealTime();
  add("casting", {"sapling", 9}, "lsys", [](benchmark::State& state) {
    race(state, false);
  })->UseRealTime();
}

}  // namespace lsys::bench
