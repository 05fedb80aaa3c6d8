#pragma once

#include <span>
#include <vector>

#include "kernels/base/geometry.hpp"

namespace lsys {

/// The part of a polygon where `point.dot(direction) <= limit`, by Sutherland and Hodgman's method.
/// Each point there keeps its winding number.
template <class Real>
std::vector<kernels::Triple<Real>> clipped_outline(std::span<const kernels::Triple<Real>> outline,
                                                   const kernels::Triple<Real>& direction,
                                                   const Real& limit) {
  std::vector<kernels::Triple<Real>> kept;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const kernels::Triple<Real>& from = outline[i > 0 ? i - 1 : outline.size() - 1];
    const kernels::Triple<Real>& to = outline[i];
    const Real from_beyond = from.dot(direction) - limit;
    const Real to_beyond = to.dot(direction) - limit;
    if ((from_beyond <= 0) != (to_beyond <= 0))
      kept.push_back(from + (to - from) * (from_beyond / (from_beyond - to_beyond)));
    if (to_beyond <= 0) kept.push_back(to);
  }
  return kept;
}

}  // namespace lsys
