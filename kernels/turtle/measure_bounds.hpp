// Measure bounds: in, segments; out, the box around them. The union of boxes associates.
#pragma once

#include <algorithm>
#include <limits>

#include "kernels/base/tiles.hpp"
#include "kernels/turtle/attributes.hpp"
#include "lsys/derive.hpp"

namespace lsys::kernels {

/// Empty by default.
struct Box {
  double min_x = std::numeric_limits<double>::infinity();
  double min_y = std::numeric_limits<double>::infinity();
  double max_x = -std::numeric_limits<double>::infinity();
  double max_y = -std::numeric_limits<double>::infinity();

  LSYS_HOST_DEVICE static Box around(const Segment<double>& line) {
    return {std::min(line.x0, line.x1), std::min(line.y0, line.y1), std::max(line.x0, line.x1),
            std::max(line.y0, line.y1)};
  }

  LSYS_HOST_DEVICE Box operator+(const Box& other) const {
    return {std::min(min_x, other.min_x), std::min(min_y, other.min_y),
            std::max(max_x, other.max_x), std::max(max_y, other.max_y)};
  }

  LSYS_HOST_DEVICE bool meets(const Box& other) const {
    return min_x <= other.max_x && other.min_x <= max_x && min_y <= other.max_y &&
           other.min_y <= max_y;
  }

  LSYS_HOST_DEVICE Box padded(double margin) const {
    return {min_x - margin, min_y - margin, max_x + margin, max_y + margin};
  }

  bool operator==(const Box&) const = default;
  bool empty() const { return min_x > max_x; }
  double width() const { return max_x - min_x; }
  double height() const { return max_y - min_y; }
  double center_x() const { return min_x / 2 + max_x / 2; }
  double center_y() const { return min_y / 2 + max_y / 2; }
};

struct EncloseTile {
  DeviceSpan<const Segment<double>> lines;

  LSYS_DEVICE Box operator()(Interval tile) const {
    Box box;
    for (std::size_t i = tile.begin; i < tile.end; ++i) box = box + Box::around(lines[i]);
    return box;
  }
};

template <class Backend>
Box enclose(Backend& backend, DeviceSpan<const Segment<double>> lines, Buffer<Box>& scratch) {
  const Tiling tiling{lines.size(), backend.sizes().walk_tile};
  return total_of(backend.memory(), scan_tiles(backend, tiling, EncloseTile{lines}, scratch));
}

/// The same for segments in space, and with their widths. Empty by default.
struct Extent {
  Box box{};
  Box painted{};  ///< With the widths that are set in steps.
  double min_z = std::numeric_limits<double>::infinity();
  double max_z = -std::numeric_limits<double>::infinity();
  double length = 0;
  std::uint64_t segments = 0;

  LSYS_HOST_DEVICE static Extent of(const Segment3<double>& line, double radius) {
    const Box box = Box::around({line.x0, line.y0, line.x1, line.y1});
    const double dx = line.x1 - line.x0;
    const double dy = line.y1 - line.y0;
    const double dz = line.z1 - line.z0;
    return {box,
            box.padded(radius),
            std::min(line.z0, line.z1),
            std::max(line.z0, line.z1),
            std::sqrt(dx * dx + dy * dy + dz * dz),
            1};
  }

  LSYS_HOST_DEVICE Extent operator+(const Extent& other) const {
    return {box + other.box,
            painted + other.painted,
            std::min(min_z, other.min_z),
            std::max(max_z, other.max_z),
            length + other.length,
            segments + other.segments};
  }
};

struct EncloseTubes {
  DeviceSpan<const Segment3<double>> lines;
  DeviceSpan<const Attributes> attributes;  ///< May be empty.
  double step;

  LSYS_DEVICE Extent operator()(Interval tile) const {
    Extent extent;
    for (std::size_t i = tile.begin; i < tile.end; ++i) {
      extent = extent + Extent::of(lines[i], attributes.empty()
                                                 ? 0
                                                 : std::max(attributes[i].width, 0.0F) * step / 2);
    }
    return extent;
  }
};

template <class Backend>
Extent enclose(Backend& backend, const EncloseTubes& tubes, Buffer<Extent>& scratch) {
  return total_of(
      backend.memory(),
      scan_tiles(backend, {tubes.lines.size(), backend.sizes().walk_tile}, tubes, scratch));
}

}  // namespace lsys::kernels
