#pragma once

#include "job/job.hpp"

namespace lsys {

template <class Real>
Segment3<Real> in_space(const Segment<Real>& line) {
  return {line.x0, line.y0, 0, line.x1, line.y1, 0};
}

template <class Real>
const Segment3<Real>& in_space(const Segment3<Real>& line) {
  return line;
}

/// For the formats that always have a z: calls `sink` with chunks whose lines `in_space` takes.
/// A plane figure thus keeps its faster and exact route.
template <class Real, class Sink>
void stream_in_space(Job& job, const Streaming& streaming, const Sink& sink) {
  if (job.features().is_3d) {
    job.figure().stream<Segment3<Real>>(streaming, sink);
  } else {
    job.figure().stream<Segment<Real>>(streaming, sink);
  }
}

}  // namespace lsys
