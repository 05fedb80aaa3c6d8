#pragma once

#include "grammar/shapes/surface_mesh.hpp"

namespace lsys {

/// Hands over the outlines of the pieces of a triangle that its texture leaves. It may miss details
/// under a twelfth of the texture.
void cut_out(const std::array<SurfaceVertex, 3>& triangle, const TextureImage& image,
             const std::function<void(std::span<kernels::Vector3>)>& add, int depth = 0);

}  // namespace lsys
