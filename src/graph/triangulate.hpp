#pragma once

#include <functional>
#include <vector>

#include "kernels/base/geometry.hpp"

namespace lsys {

using TriangleTaker = std::function<void(kernels::Vector3, kernels::Vector3, kernels::Vector3)>;

/// Fills all that the outline winds around, once, even where it touches or crosses itself.
void triangulate(std::vector<kernels::Vector3> outline, const TriangleTaker& add);

}  // namespace lsys
