#pragma once

#include <memory>

#include "backends/solid_passes.hpp"
#include "kernels/draw/cast_rays.hpp"
#include "kernels/draw/light.hpp"
#include "kernels/draw/solids.hpp"

namespace lsys {

template <class Device>
class BoundSolidPasses final : public SolidPasses {
 public:
  explicit BoundSolidPasses(Device& device) : device_(device) {}

  void draw(const kernels::Tubes& tubes, const kernels::DepthBuffer& buffer) override {
    device_.clock().during(Stage::raster, [&] { kernels::draw_solids(device_, tubes, buffer); });
  }

  void draw(const kernels::Triangles& triangles, const kernels::DepthBuffer& buffer) override {
    device_.clock().during(Stage::raster,
                           [&] { kernels::draw_solids(device_, triangles, buffer); });
  }

  void cast_rays(const kernels::RayScene& scene, const kernels::DepthBuffer& buffer) override {
    device_.clock().during(Stage::raster, [&] { kernels::cast_rays(device_, scene, buffer); });
  }

  void find_farthest(const kernels::DepthBuffer& buffer,
                     DeviceSpan<std::uint64_t> distances) override {
    device_.clock().during(Stage::raster,
                           [&] { kernels::find_farthest(device_, buffer, distances); });
  }

  void light(const kernels::LightingTask& task, DeviceSpan<Color> pixels) override {
    device_.clock().during(Stage::raster, [&] { kernels::light(device_, task, pixels); });
  }

 private:
  Device& device_;
};

template <class Device>
std::unique_ptr<SolidPasses> bind_solid_passes(Device& device) {
  return std::make_unique<BoundSolidPasses<Device>>(device);
}

}  // namespace lsys
