// The passes of kernels/draw/ that draw solids, on whichever back end.
#pragma once

#include "backends/engine.hpp"
#include "kernels/draw/lighting.hpp"
#include "kernels/draw/ray_scene.hpp"

namespace lsys {

class SolidPasses {
 public:
  virtual ~SolidPasses() = default;
  virtual void draw(const kernels::Tubes& tubes, const kernels::DepthBuffer& buffer) = 0;
  virtual void draw(const kernels::Triangles& triangles, const kernels::DepthBuffer& buffer) = 0;
  virtual void cast_rays(const kernels::RayScene& scene, const kernels::DepthBuffer& buffer) = 0;
  virtual void find_farthest(const kernels::DepthBuffer& buffer,
                             DeviceSpan<std::uint64_t> distances) = 0;
  virtual void light(const kernels::LightingTask& task, DeviceSpan<Color> pixels) = 0;
};

}  // namespace lsys
