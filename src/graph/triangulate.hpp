#pragma once

#include <functional>
#include <vector>

#include "kernels/base/geometry.hpp"

namespace lsys {

/// Clips ears, so that a concave leaf is filled right. It falls back to a fan where the outline
/// crosses itself.
void triangulate(
    std::vector<kernels::Vector3> outline,
    const std::function<void(kernels::Vector3, kernels::Vector3, kernels::Vector3)>& add);

}  // namespace lsys
