#pragma once

#include <memory>

#include "backends/solid_passes.hpp"
#include "kernels/draw/skins/rasterise_skins.hpp"
#include "kernels/draw/solid/floors.hpp"
#include "kernels/draw/solid/light_maps.hpp"
#include "kernels/draw/solid/rasterise.hpp"
#include "kernels/draw/solid/resolve.hpp"
#include "kernels/draw/solid/walk_scene.hpp"

namespace lsys {

template <class Device>
class BoundSolidPasses final : public SolidPasses {
 public:
  explicit BoundSolidPasses(Device& device) : device_(device) {}

  void rasterise(const Primitives& primitives, const GBuffer& buffer) override {
    std::visit([&](const auto& given) { run([&] { kernels::rasterise(device_, given, buffer); }); },
               primitives);
  }

  void walk_scene(const kernels::SceneWalk& scene, const GBuffer& buffer) override {
    run([&] { kernels::walk_scene(device_, scene, buffer); });
  }

  void find_floors(const GBuffer& buffer, DeviceSpan<kernels::Sample> complements) override {
    run([&] { kernels::find_floors(device_, buffer, complements); });
  }

  void read_depths(const GBuffer& map, std::int64_t focus, float scale,
                   DeviceSpan<float> depths) override {
    run([&] { kernels::read_depths(device_, map, focus, scale, depths); });
  }

  void find_neighbours(const kernels::Resolving& task) override {
    run([&] { kernels::find_neighbours(device_, task); });
  }
  void resolve(const kernels::Resolving& task, DeviceSpan<Color> pixels) override {
    run([&] { kernels::resolve(device_, task, pixels); });
  }

 private:
  template <class Pass>
  void run(const Pass& pass) {
    device_.clock().during(Stage::raster, pass);
  }

  Device& device_;
};

template <class Device>
std::unique_ptr<SolidPasses> bind_solid_passes(Device& device) {
  return std::make_unique<BoundSolidPasses<Device>>(device);
}

}  // namespace lsys
