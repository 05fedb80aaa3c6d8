#pragma once

#include <memory>

#include "backends/solid_passes.hpp"
#include "kernels/base/shared_launches.hpp"
#include "kernels/draw/labels/cast_labels.hpp"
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

  void rasterise(const Primitives& primitives, const GBuffer& target) override {
    GBuffer buffer = target;
    if constexpr (Device::kIsCpu) buffer.has_one_writer = device_.is_serial();
    const auto draw = [&]<class Given>(const Given& given) {
      if constexpr (std::is_same_v<Given, kernels::Spans>) {
        run([&] { kernels::rasterise(device_, given, buffer); });
      } else {
        run_or_share([&](auto& backend) { kernels::rasterise(backend, given, buffer); });
      }
    };
    std::visit(draw, primitives);
  }

  void walk_scene(const kernels::SceneWalk& scene, const GBuffer& buffer) override {
    run([&] { kernels::walk_scene(device_, scene, buffer); });
  }

  void find_floors(const GBuffer& buffer, DeviceSpan<kernels::Sample> complements) override {
    run([&] { kernels::find_floors(device_, buffer, complements); });
  }

  void read_depths(const GBuffer& map, std::int64_t focus, float scale,
                   DeviceSpan<float> depths) override {
    run_or_share([&](auto& backend) { kernels::read_depths(backend, map, focus, scale, depths); });
  }

  void find_neighbours(const kernels::Resolving& task) override {
    run_or_share([&](auto& backend) { kernels::find_neighbours(backend, task); });
  }
  void resolve(const kernels::Resolving& task, DeviceSpan<Color> pixels) override {
    run_or_share([&](auto& backend) { kernels::resolve(backend, task, pixels); });
  }

  void cast_labels(const kernels::Labelling& task, const kernels::LabelImages& images) override {
    run_or_share([&](auto& backend) { kernels::cast_labels(backend, task, images); });
  }

  void side_by_side(std::size_t count, const std::function<void(std::size_t)>& draw) override {
    kernels::SharedLaunches<Device> launches(device_);
    const auto stop_sharing = [](BoundSolidPasses* passes) { passes->shared_ = nullptr; };
    const std::unique_ptr<BoundSolidPasses, decltype(stop_sharing)> until_return(this);
    shared_ = &launches;
    for (std::size_t i = 0; i < count; ++i) {
      launches.start_job();
      draw(i);
    }
    run([&] { launches.flush(); });
  }

 private:
  template <class Pass>
  void run(const Pass& pass) {
    device_.clock().during(Stage::raster, pass);
  }

  template <class Pass>
  void run_or_share(const Pass& pass) {
    if constexpr (!Device::kIsCpu) {
      if (shared_ != nullptr) return pass(*shared_);
    }
    run([&] { pass(device_); });
  }

  Device& device_;
  kernels::SharedLaunches<Device>* shared_ = nullptr;
};

template <class Device>
std::unique_ptr<SolidPasses> bind_solid_passes(Device& device) {
  return std::make_unique<BoundSolidPasses<Device>>(device);
}

}  // namespace lsys
