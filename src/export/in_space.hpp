#pragma once

#include "scene/scene.hpp"

namespace lsys {

/// For the formats that always have a z: calls `sink` with chunks whose lines `in_space` takes.
/// A plane figure thus keeps its faster and exact route.
template <class Real, class Sink>
void stream_in_space(Scene& scene, kernels::Interval share, const Sink& sink) {
  if (scene.features().is_3d) {
    scene.stream_share<Segment3<Real>>(share, {.overlapped = true}, sink);
  } else {
    scene.stream_share<Segment<Real>>(share, {.overlapped = true}, sink);
  }
}

}  // namespace lsys
