#pragma once

#include "job/job.hpp"

namespace lsys {

/// For the formats that always have a z: calls `sink` with chunks whose lines `in_space` takes.
/// A plane figure thus keeps its faster and exact route.
template <class Real, class Sink>
void stream_in_space(Job& job, kernels::Interval share, const Sink& sink) {
  if (job.features().is_3d) {
    job.stream_share<Segment3<Real>>(share, {.overlapped = true}, sink);
  } else {
    job.stream_share<Segment<Real>>(share, {.overlapped = true}, sink);
  }
}

}  // namespace lsys
