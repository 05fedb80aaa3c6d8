// What the turtle's passes take and give. `Motion` is Plane, Space or Steered.
#pragma once

#include "kernels/base/device_span.hpp"
#include "kernels/base/token.hpp"
#include "kernels/turtle/attributes.hpp"

namespace lsys::kernels {

/// What a token does to the turtle, and which of the table's segments it draws on the way.
template <class Motion>
struct alignas(16) Block {
  typename Motion::Effect net;
  Piece segments;
};

struct alignas(16) Drawn {
  std::uint64_t segments = 0;
  std::uint64_t blocks = 0;  ///< Those with at least one segment.

  LSYS_HOST_DEVICE Drawn operator+(const Drawn& next) const {
    return {segments + next.segments, blocks + next.blocks};
  }
};

/// `Line` is a Segment or a Segment3.
template <class Line>
using RealOf = decltype(Line::x0);

/// Attributes sit beside the positions. An empty span is not written, and costs nothing.
template <class Line>
struct SegmentArrays {
  DeviceSpan<Line> lines;
  DeviceSpan<Attributes> attributes{};
  bool bypass_cache = false;  ///< A hint: `lines` will not be read soon.
};

template <class Motion, class Real>
struct BlockGeometry {
  DeviceSpan<const typename Motion::template Line<Real>> lines;
  DeviceSpan<const Attributes> attributes;
  double step;
};

}  // namespace lsys::kernels
