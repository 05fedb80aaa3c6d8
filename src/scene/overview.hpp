#pragma once

#include <algorithm>
#include <array>

#include "graph/command_word.hpp"
#include "kernels/base/geometry.hpp"

namespace lsys {

class ShapeLibrary;

/// A camera that stands at a given point.
struct Eye {
  kernels::Vector3 position;
  kernels::Vector3 look_at;
  std::array<double, 2> angles;  ///< The azimuth and elevation that it looks from.
  double half_height;            ///< Of its view, at the pivot.
};

/// What framing a picture needs to know of a figure.
struct Overview {
  kernels::Box box{};  ///< As the camera sees it, with widths and polygons. In world units.
  double step = 1;     ///< The mean length of a segment, or the breadth of a polygon.
  bool is_3d = false;
  bool has_colours = false;
  bool narrows = false;             ///< Whether it thins the pen, which should then start out bold.
  double pen = 1;                   ///< The mean width of a segment, as a share of the pen.
  kernels::Vector3 pivot{0, 0, 0};  ///< The camera faces it, and turns about it.
  double radius = 0;                ///< Of a sphere around `middle` that holds the figure.
  double per_distance = 0;          ///< See kernels::Perspective.
  double widest = 0;                ///< Of the widths that the turtle sets, in world units.
  kernels::Box bare_box{};          ///< Without them, if there are any.
  bool uses_pen = true;             ///< Whether some segment has no width of the turtle's.
  double area = 0;                  ///< Summed over the other segments, and the polygons.
  double broadest = 0;              ///< Of the polygons.
  kernels::Vector3 half{0, 0,
                        0};  ///< Of the box about `middle` that holds the figure in the world.
  std::shared_ptr<const Maturity> maturity{};  ///< Null at a whole generation.
  kernels::Vector3 middle{0, 0, 0};            ///< Of the figure. Without an eye, it is the pivot.
  std::optional<Eye> eye{};  ///< With one, the boxes are just those of the sphere.

  std::shared_ptr<const ShapeLibrary> shapes{};  ///< Null if it has none.

  /// Whether the widths of the lines are so large that they drown the figure.
  bool is_bloated() const {
    const double size = std::max(bare_box.width(), bare_box.height());
    return size > 0 && widest > size;
  }
};

}  // namespace lsys
