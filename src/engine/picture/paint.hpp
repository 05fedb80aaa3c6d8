// Drawing a scene in bands of rows, each within the memory budget.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "engine/picture/scene.hpp"

namespace lsys {

/// Rows of a finished picture, on the host. See kernels/raster.hpp for the values.
struct Band {
  std::uint32_t rows;
  std::span<const kernels::Pixel> pixels;
  std::span<const std::uint64_t> ink;  ///< Empty unless the shade is `density`.
};

/// Hands over the bands from the top. Each is valid during the call only.
void paint(Engine& engine, Scene& scene, const Frame& frame,
           const std::function<void(const Band&)>& sink);

}  // namespace lsys
