#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "kernels/base/geometry.hpp"

namespace lsys::kernels {

/// Where some segments in space lie, and how long they are. Empty by default.
struct Extent {
  Box box{};
  Box painted{};  ///< With the widths that are set in steps.
  double min_z = std::numeric_limits<double>::infinity();
  double max_z = -std::numeric_limits<double>::infinity();
  double length = 0;
  std::uint64_t segments = 0;
  double pens = 0;      ///< The sum of the widths that are shares of the pen.
  double widest = 0;    ///< Of the widths that are set in steps.
  double area = 0;      ///< The sum over those tubes, as seen from the side, and over polygons.
  double broadest = 0;  ///< Of polygons.

  LSYS_HOST_DEVICE static Extent of(const Segment3<double>& line, double radius) {
    const Box box = Box::around({line.x0, line.y0, line.x1, line.y1});
    const double dx = line.x1 - line.x0;
    const double dy = line.y1 - line.y0;
    const double dz = line.z1 - line.z0;
    const double length = std::sqrt(dx * dx + dy * dy + dz * dz);
    return {box,
            box.padded(radius),
            std::min(line.z0, line.z1),
            std::max(line.z0, line.z1),
            length,
            1,
            0,
            2 * radius,
            radius * (2 * length + 3.141592653589793 * radius)};
  }

  LSYS_HOST_DEVICE Extent operator+(const Extent& other) const {
    return {box + other.box,
            painted + other.painted,
            std::min(min_z, other.min_z),
            std::max(max_z, other.max_z),
            length + other.length,
            segments + other.segments,
            pens + other.pens,
            std::max(widest, other.widest),
            area + other.area,
            std::max(broadest, other.broadest)};
  }
};

/// An Extent in the world, and another once the world is turned, as for a camera.
struct TurnedExtent {
  Extent whole{};
  Box box{};
  Box painted{};

  LSYS_HOST_DEVICE static TurnedExtent of(const Segment3<double>& line, double radius,
                                          const Axes<double>& turn) {
    Segment<double> flat;
    turn.map(line, flat);
    return {Extent::of(line, radius), Box::around(flat), Box::around(flat).padded(radius)};
  }

  LSYS_HOST_DEVICE TurnedExtent operator+(const TurnedExtent& other) const {
    return {whole + other.whole, box + other.box, painted + other.painted};
  }
};

}  // namespace lsys::kernels
