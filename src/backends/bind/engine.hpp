// An Engine over a back end. The other files here bind one group of passes each, and a back end
// instantiates each group in a file of its own, so that an edit to a pass rebuilds little.
#pragma once

#include <memory>

#include "backends/draw_passes.hpp"
#include "backends/rewrite_passes.hpp"
#include "backends/solid_passes.hpp"
#include "backends/tree_passes.hpp"
#include "backends/turtle_passes.hpp"

namespace lsys {

template <class Device>
std::unique_ptr<RewritePasses> bind_rewrite_passes(Device& device);
template <class Device>
std::unique_ptr<PlaneTurtlePasses> bind_plane_turtle_passes(Device& device);
template <class Device>
std::unique_ptr<SpaceTurtlePasses> bind_space_turtle_passes(Device& device);
template <class Device>
std::unique_ptr<TreePasses> bind_tree_passes(Device& device);
template <class Device>
std::unique_ptr<DrawPasses> bind_draw_passes(Device& device);
template <class Device>
std::unique_ptr<SolidPasses> bind_solid_passes(Device& device);

template <class Device>
class BoundEngine final : public Engine {
 public:
  explicit BoundEngine(const EngineSettings& settings) : device_(settings), settings_(settings) {}

  kernels::Memory& memory() override { return device_.memory(); }
  const kernels::TileSizes& sizes() const override { return device_.sizes(); }
  StageClock& clock() override { return device_.clock(); }
  const EngineSettings& settings() const override { return settings_; }

  RewritePasses& rewrite() override { return *rewrite_; }
  PlaneTurtlePasses& plane_turtle() override { return *plane_turtle_; }
  SpaceTurtlePasses& space_turtle() override { return *space_turtle_; }
  TreePasses& tree() override { return *tree_; }
  DrawPasses& draw() override { return *draw_; }
  SolidPasses& solids() override { return *solids_; }

 private:
  Device device_;
  EngineSettings settings_;
  std::unique_ptr<RewritePasses> rewrite_ = bind_rewrite_passes(device_);
  std::unique_ptr<PlaneTurtlePasses> plane_turtle_ = bind_plane_turtle_passes(device_);
  std::unique_ptr<SpaceTurtlePasses> space_turtle_ = bind_space_turtle_passes(device_);
  std::unique_ptr<TreePasses> tree_ = bind_tree_passes(device_);
  std::unique_ptr<DrawPasses> draw_ = bind_draw_passes(device_);
  std::unique_ptr<SolidPasses> solids_ = bind_solid_passes(device_);
};

}  // namespace lsys
