// Foreshorten: in, segments as a camera sees them with parallel rays; out, the same in perspective.
#pragma once

#include "kernels/base/camera.hpp"
#include "kernels/base/tiles.hpp"
#include "kernels/turtle/blocks.hpp"

namespace lsys::kernels {

template <class Line>
struct Foreshorten {
  static constexpr bool kIsPerTile = true;

  Tiling tiling;
  DeviceSpan<const Segment3<double>> lines;
  Camera<double> camera;
  SegmentArrays<Line> output;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    for (std::size_t i = tiling[tile].begin; i < tiling[tile].end; ++i) {
      const auto [x0, y0, z0, x1, y1, z1] = lines[i];
      Vector3 from{x0, y0, z0};
      Vector3 to{x1, y1, z1};
      if (!clip_to(camera.nearest(), from,
                   to))  // It keeps its place in the array, far out of view.
        from = to = camera.pivot + Vector3{1e12 / camera.perspective.per_distance, 0, 0};
      from = camera.project(from);
      to = camera.project(to);
      Axes<double>{}.map({from.x, from.y, from.z, to.x, to.y, to.z}, output.lines[i]);
      if (!output.attributes.empty() && output.attributes[i].width > 0)
        output.attributes[i].width *= static_cast<float>(camera.gain(std::max(z0, z1)));
    }
  }
};

/// The output has its attributes already.
template <class Backend, class Line>
void foreshorten(Backend& backend, DeviceSpan<const Segment3<double>> lines,
                 const Camera<double>& camera, const SegmentArrays<Line>& output) {
  const Tiling tiling{lines.size(), backend.sizes().segment_tile};
  backend.for_each(tiling.tiles(), tiling.size, Foreshorten<Line>{tiling, lines, camera, output});
}

}  // namespace lsys::kernels
