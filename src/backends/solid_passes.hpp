// The passes of kernels/draw/solid/, on whichever back end.
#pragma once

#include <variant>

#include "backends/engine.hpp"
#include "kernels/draw/solid/lighting.hpp"
#include "kernels/draw/solid/primitives.hpp"
#include "kernels/draw/solid/scene_graph.hpp"

namespace lsys {

class SolidPasses {
 public:
  using GBuffer = kernels::GBuffer;
  using Primitives = std::variant<kernels::Tubes, kernels::Facets, kernels::Spans,
                                  kernels::SkinBatch, kernels::LimbBatch>;

  virtual ~SolidPasses() = default;
  virtual void rasterise(const Primitives& primitives, const GBuffer& buffer) = 0;
  virtual void walk_scene(const kernels::SceneWalk& scene, const GBuffer& buffer) = 0;
  virtual void find_floors(const GBuffer& buffer, DeviceSpan<kernels::Sample> complements) = 0;
  virtual void read_depths(const GBuffer& map, std::int64_t focus, float scale,
                           DeviceSpan<float> depths) = 0;
  virtual void find_neighbours(const kernels::Resolving& task) = 0;
  virtual void resolve(const kernels::Resolving& task, DeviceSpan<Color> pixels) = 0;
};

}  // namespace lsys
