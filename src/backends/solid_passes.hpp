// The passes of kernels/draw/solid/, on whichever back end.
#pragma once

#include <variant>

#include "backends/engine.hpp"
#include "kernels/draw/labels/labels.hpp"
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
  virtual void cast_labels(const kernels::Labelling& task, const kernels::LabelImages& images) = 0;

  /// Calls `draw(i)` for each i below `count`. On a GPU their passes share launches, under the
  /// terms of kernels::SharedLaunches. They must not walk a scene, find floors or fill spans.
  virtual void side_by_side(std::size_t count, const std::function<void(std::size_t)>& draw) = 0;
};

}  // namespace lsys
