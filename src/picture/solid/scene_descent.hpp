// The top of the walk of a scene graph. The host opens nodes in double, a level at a time, until
// they are small enough for floats, and hands them to kernels/draw/solid/walk_scene.hpp.
#pragma once

#include "backends/solid_passes.hpp"
#include "scene/solid/scene_tables.hpp"

namespace lsys {

/// A scene as one lens sees it. It makes its choices for the whole picture, so bands have no seams.
class SceneView {
 public:
  /// `to_world` places the graph's root, and `on_device` holds the scene's tables. `buffer` is any
  /// band of the picture. The engine and the tables must outlive it.
  SceneView(Engine& engine, const SceneTables& tables, const kernels::SceneWalk& on_device,
            const kernels::Axes<double>& to_world, const kernels::GBuffer& buffer);

  /// Makes the detail as coarse as the budget demands.
  void keep_to_budget();

  /// Whether low bands would repeat little of each other's work.
  bool suits_low_bands() const { return walk_.tile_side == kernels::Bins::kSide && !is_crowded(); }

  struct Result {
    bool is_whole;    ///< False if it had to leave out what might show.
    bool is_sampled;  ///< Whether some nodes stand for others that lie apart from them.
    double work;      ///< See SceneWalk::work. It is counted only on request.
  };

  /// Adds the scene to a band.
  Result draw(const kernels::GBuffer& band, bool counts_work = false) const;

 private:
  class Walk;

  double samples() const;
  /// Whether the figure multiplies so much faster than it spreads that only a sample is drawn.
  bool is_crowded() const;
  /// The work for the part of the figure that is in view, if none of it were hidden.
  double most_work() const;
  /// Draws a far smaller picture, and scales up what that took.
  double measure_work() const;

  Engine& engine_;
  const SceneTables& tables_;
  kernels::SceneWalk walk_;
  kernels::Axes<double> to_world_;
  kernels::GBuffer whole_;  // All rows, without samples.
  double samples_per_step_;
  kernels::Steering<double> steering_;
};

}  // namespace lsys
