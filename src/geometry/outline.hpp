#pragma once

#include <algorithm>
#include <array>

#include "graph/command_word.hpp"
#include "kernels/base/geometry.hpp"
#include "kernels/turtle/perspective.hpp"
#include "kernels/turtle/steering.hpp"

namespace lsys {

/// What framing a picture needs to know of a figure.
struct Outline {
  kernels::Box box{};  ///< As the camera sees it, with widths and polygons. In world units.
  double step = 1;     ///< The mean length of a segment, or the breadth of a polygon.
  bool is_3d = false;
  bool has_colours = false;
  bool narrows = false;             ///< Whether it thins the pen, which should then start out bold.
  double pen = 1;                   ///< The mean width of a segment, as a share of the pen.
  kernels::Vector3 pivot{0, 0, 0};  ///< The camera turns about it.
  double radius = 0;                ///< Of a sphere around the pivot that holds the figure.
  kernels::Perspective perspective{};
  double widest = 0;        ///< Of the widths that the turtle sets, in world units.
  kernels::Box bare_box{};  ///< Without them, if there are any.
  bool uses_pen = true;     ///< Whether some segment has no width of the turtle's.
  double area = 0;          ///< Summed over the other segments, and the polygons.
  double broadest = 0;      ///< Of the polygons.
  kernels::Vector3 half{0, 0,
                        0};  ///< Of the box about the pivot that holds the figure in the world.
  std::shared_ptr<const Maturity> maturity{};  ///< Null at a whole generation.

  /// Whether the widths of the lines are so large that they drown the figure.
  bool is_bloated() const {
    const double size = std::max(bare_box.width(), bare_box.height());
    return size > 0 && widest > size;
  }
};

inline constexpr std::array<double, 2> kDefaultCamera{25, 15};

/// Turns the world about `pivot`, so that a camera at that azimuth and elevation looks down -z.
template <class Real = double>
kernels::Axes<Real> camera_axes(std::array<double, 2> degrees, const kernels::Triple<Real>& pivot) {
  using kernels::cos_and_sin;
  const kernels::Triple<Real> azimuth = cos_and_sin(Real{degrees[0]});
  const kernels::Triple<Real> elevation = cos_and_sin(Real{degrees[1]});
  const kernels::Axes<Real> around{
      {azimuth.x, 0, azimuth.y}, {0, 1, 0}, {azimuth.y * -1, 0, azimuth.x}};
  const kernels::Axes<Real> above{
      {1, 0, 0}, {0, elevation.x, elevation.y}, {0, elevation.y * -1, elevation.x}};
  kernels::Axes<Real> axes = above.then(around);
  axes.position = pivot - axes.direction(pivot);
  return axes;
}

}  // namespace lsys
