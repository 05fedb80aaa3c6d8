#pragma once

#include <vector>

#include "backends/solid_passes.hpp"
#include "scene/shape.hpp"
#include "scene/solid/crowd.hpp"

namespace lsys {

/// Gathers instances for the passes to draw, and knows what earlier batches hide.
class WalkBatch {
 public:
  WalkBatch(Engine& engine, const SceneTables& tables, const kernels::SceneWalk& on_device,
            const kernels::GBuffer& buffer);

  /// In a flat figure, it is drawn over those that were added before it.
  void add(const Seen& seen);
  /// How many it has been given since it last caught up.
  std::size_t waiting() const { return waiting_; }
  void draw();

  /// Waits for the passes, and then updates what it knows to be hidden, and its `work`.
  void catch_up();
  bool hides(const Seen& seen) const;
  /// See SceneWalk::work.
  double work() const { return work_; }

 private:
  void add_start(const Seen& seen, std::int64_t layer);
  void draw_primitives();
  void draw_starts();

  Engine& engine_;
  kernels::Memory& memory_ = engine_.memory();
  const SceneTables& tables_;
  kernels::SceneWalk walk_;
  const kernels::GBuffer& buffer_;
  std::vector<kernels::Sample> floors_;  // By bin.
  Buffer<std::uint64_t> work_on_device_{memory_};
  double work_ = 0;
  std::int64_t added_ = 0;
  std::size_t waiting_ = 0;

  std::vector<kernels::Start> starts_;
  // Primitives may be far too large for floats, so they are rasterised as those of a stream are.
  Primitives primitives_;
};

}  // namespace lsys
