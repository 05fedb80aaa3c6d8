// Walk a scene: in, a scene graph and the nodes that a view starts at; out, the samples that they
// cover. The walk goes down the graph with the turtle's real pose. It skips what the samples hide,
// and stops at a tube, a triangle, or a node so small that its stand-in can take its place.
#pragma once

#include "kernels/draw/solid/walk_waves.hpp"
#ifndef __CUDACC__
#include "kernels/draw/solid/walk_tiles.hpp"
#endif

namespace lsys::kernels {

template <class Backend>
void walk_scene(Backend& backend, const SceneWalk& scene, const GBuffer& buffer) {
  if constexpr (Backend::kIsCpu) {
    walk_tiles(backend, scene, buffer);
  } else {
    walk_waves(backend, scene, buffer);
  }
}

}  // namespace lsys::kernels
