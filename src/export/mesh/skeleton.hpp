// A figure as lines and faces that share their vertices.
#pragma once

#include <functional>

#include "export/mesh/looks.hpp"

namespace lsys {

struct SkeletonVertex {
  kernels::Vector3 position;
  Color colour;
  double width;  ///< In world units. 0 for a polygon's corner.
};

/// Vertices are numbered from 0, and each comes before what uses it. Any of these may be unset.
struct SkeletonSinks {
  std::function<void(const SkeletonVertex&)> vertex{};
  std::function<void(std::uint64_t from, std::uint64_t to)> line{};
  std::function<void(std::uint64_t, std::uint64_t, std::uint64_t)> triangle{};
};

/// Each segment ends at a new vertex, which has its colour and width. It starts at the end of the
/// one that it grows from, if there is one. The polygons come last.
void walk_skeleton(Job& job, const SkeletonSinks& sinks);

}  // namespace lsys
