// Enclose: in, segments; out, the box around them. The union of boxes associates.
#pragma once

#include <algorithm>
#include <limits>

#include "kernels/tiles.hpp"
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
  const Tiling tiling{lines.size(), backend.grain().walk_tile};
  return total_of(backend.memory(), scan_tiles(backend, tiling, EncloseTile{lines}, scratch));
}

}  // namespace lsys::kernels
