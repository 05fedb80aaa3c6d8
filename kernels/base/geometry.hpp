// Points, boxes and affine maps.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/base/portable.hpp"
#include "lsys/derive.hpp"

namespace lsys::kernels {

struct alignas(16) Vector2 {
  double x;
  double y;
};

template <class Real>
struct Triple {
  Real x, y, z;

  LSYS_HOST_DEVICE Triple operator+(const Triple& b) const { return {x + b.x, y + b.y, z + b.z}; }
  LSYS_HOST_DEVICE Triple operator-(const Triple& b) const { return {x - b.x, y - b.y, z - b.z}; }
  LSYS_HOST_DEVICE Triple operator*(Real factor) const {
    return {x * factor, y * factor, z * factor};
  }
  bool operator==(const Triple&) const = default;
  LSYS_HOST_DEVICE Real dot(const Triple& b) const { return x * b.x + y * b.y + z * b.z; }
  LSYS_HOST_DEVICE Real length() const {
    using std::sqrt;
    return sqrt(dot(*this));
  }
  LSYS_HOST_DEVICE Triple cross(const Triple& b) const {
    return {y * b.z - z * b.y, z * b.x - x * b.z, x * b.y - y * b.x};
  }
  template <class Other>
  LSYS_HOST_DEVICE Triple<Other> as() const {
    return {static_cast<Other>(x), static_cast<Other>(y), static_cast<Other>(z)};
  }
};

using Vector3 = Triple<double>;

/// The turtle's heading, left and up, which are its x, y and z, and its position.
template <class Real>
struct alignas(16) Axes {
  Triple<Real> heading{1, 0, 0};
  Triple<Real> left{0, 1, 0};
  Triple<Real> up{0, 0, 1};
  Triple<Real> position{0, 0, 0};

  LSYS_HOST_DEVICE Triple<Real> direction(const Triple<Real>& local) const {
    return heading * local.x + left * local.y + up * local.z;
  }
  LSYS_HOST_DEVICE Triple<Real> point(const Triple<Real>& local) const {
    return direction(local) + position;
  }
  /// Maps the normal of a surface, to any length. A mirror turns it to the other side.
  LSYS_HOST_DEVICE Triple<Real> normal(const Triple<Real>& local) const {
    return left.cross(up) * local.x + up.cross(heading) * local.y + heading.cross(left) * local.z;
  }
  LSYS_HOST_DEVICE Axes then(const Axes& next) const {
    return {direction(next.heading), direction(next.left), direction(next.up),
            point(next.position)};
  }

  template <class Other>
  LSYS_HOST_DEVICE Axes<Other> as() const {
    return {heading.template as<Other>(), left.template as<Other>(), up.template as<Other>(),
            position.template as<Other>()};
  }

  LSYS_HOST_DEVICE void map(const Segment3<Real>& line, Segment3<Real>& mapped) const {
    const Triple<Real> from = point({line.x0, line.y0, line.z0});
    const Triple<Real> to = point({line.x1, line.y1, line.z1});
    mapped = {from.x, from.y, from.z, to.x, to.y, to.z};
  }
  /// Drops z, which projects the line.
  LSYS_HOST_DEVICE void map(const Segment3<Real>& line, Segment<Real>& mapped) const {
    Segment3<Real> whole;
    map(line, whole);
    mapped = {whole.x0, whole.y0, whole.x1, whole.y1};
  }
};

/// Rotation and scaling by the complex number (cos, sin), then a shift by (x, y).
template <class Real>
struct alignas(16) Similarity {
  Real cos, sin, x, y;

  LSYS_HOST_DEVICE Segment<Real> operator()(const Segment<Real>& line) const {
    return {(line.x0 * cos - line.y0 * sin) + x, (line.y0 * cos + line.x0 * sin) + y,
            (line.x1 * cos - line.y1 * sin) + x, (line.y1 * cos + line.x1 * sin) + y};
  }

  LSYS_HOST_DEVICE void map(const Segment<Real>& line, Segment<Real>& mapped) const {
    mapped = (*this)(line);
  }
};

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

  LSYS_HOST_DEVICE Box shifted(double x, double y) const {
    return {min_x + x, min_y + y, max_x + x, max_y + y};
  }

  LSYS_HOST_DEVICE Box padded(double margin) const {
    return {min_x - margin, min_y - margin, max_x + margin, max_y + margin};
  }

  bool operator==(const Box&) const = default;
  bool empty() const { return min_x > max_x; }
  LSYS_HOST_DEVICE double width() const { return max_x - min_x; }
  LSYS_HOST_DEVICE double height() const { return max_y - min_y; }
  double center_x() const { return min_x / 2 + max_x / 2; }
  double center_y() const { return min_y / 2 + max_y / 2; }
};

struct Triangle {
  Vector3 a, b, c;
  std::uint32_t shade;
  std::uint64_t record = 0;  ///< That of its polygon.
};

}  // namespace lsys::kernels
