// Where the ray of a sample meets a tube or a triangle. Both work in a picture's projected space,
// where all rays run along z, and without branches, so that a row of rays fills a vector.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/draw/depth_buffer.hpp"

namespace lsys::kernels {

inline constexpr float kMissed = -std::numeric_limits<float>::infinity();

struct Hit {
  float z;  ///< kMissed if there is none.
  Look look;
};

template <class Real>
LSYS_DEVICE inline Real held_between(Real value, Real low, Real high) {
  const Real above = value > low ? value : low;
  return above < high ? above : high;
}

/// A cylinder with round ends. Points are relative to its start.
template <class Real>
class TubeShape {
 public:
  /// `gain` is the lens's. `shade` is a Look without its normal.
  LSYS_DEVICE TubeShape(const Triple<Real>& end, Real radius, Real end_radius, Real gain,
                        Look shade, Look normal_mask)
      : radius_(radius), gain_(gain), shade_(shade), normal_mask_(normal_mask) {
    // The offset gives a direction to a tube that is seen end on.
    const Real x = end.x + (std::abs(end.x) + std::abs(end.y) < Real(1e-3) ? Real(2e-3) : 0);
    const Real square = x * x + end.y * end.y;
    const Real true_length = std::sqrt(square * gain * gain + end.z * end.z);
    length_ = std::sqrt(square);
    const Real per_length = 1 / length_;
    along_x_ = x * per_length;
    along_y_ = end.y * per_length;
    slope_ = end.z * per_length;
    widening_ = (end_radius - radius) * per_length;
    tilt_ = end.z / true_length;
    per_radius_ = 1 / (radius > end_radius ? radius : end_radius);
  }

  LSYS_DEVICE Hit at(Real x, Real y) const {
    const Real along = x * along_x_ + y * along_y_;
    const Real across = x * along_y_ - y * along_x_;
    const Real radius = radius_ + widening_ * held_between<Real>(along, 0, length_);
    const Real chord = (radius - across) * (radius + across);
    // Of all the balls along the axis, this is the one that the ray meets first.
    const Real ball =
        held_between<Real>(along + std::sqrt(chord > 0 ? chord : 0) * tilt_, 0, length_);
    const Real inside = chord - (along - ball) * (along - ball);
    const auto z = static_cast<float>(slope_ * ball + gain_ * std::sqrt(inside > 0 ? inside : 0));
    const auto part = [&](Real offset) {
      return static_cast<float>(inside > 0 ? offset * per_radius_ : 0);
    };
    const Look normal = normal_bits(part(x - ball * along_x_), part(y - ball * along_y_));
    return {inside > 0 ? z : kMissed, (normal & normal_mask_) | shade_};
  }

 private:
  Real radius_, gain_, length_, along_x_, along_y_, slope_, widening_, tilt_, per_radius_;
  Look shade_, normal_mask_;
};

/// The same for a tube that is too small to have a normal, without the roots.
class SpeckShape {
 public:
  LSYS_DEVICE static bool suits(float radius, float length) {
    return radius < kSamplesAcross && length < 2 * kSamplesAcross;
  }

  LSYS_DEVICE SpeckShape(const Triple<float>& end, float radius, Look shade)
      : end_(end),
        per_square_(1 / (end.x * end.x + end.y * end.y + 1e-6F)),
        square_(radius * radius),
        per_radius_(1 / radius),
        shade_(shade) {}

  LSYS_DEVICE Hit at(float x, float y) const {
    const float share = held_between((x * end_.x + y * end_.y) * per_square_, 0.0F, 1.0F);
    const float across_x = x - share * end_.x;
    const float across_y = y - share * end_.y;
    const float inside = square_ - across_x * across_x - across_y * across_y;
    return {inside > 0 ? share * end_.z + inside * per_radius_ : kMissed, shade_};
  }

 private:
  Triple<float> end_;
  float per_square_, square_, per_radius_;
  Look shade_;
};

/// Points are relative to an origin that is near enough to the samples for floats.
class TriangleShape {
 public:
  /// The corners are projected, and `normal` is not. `reach` bounds the samples' coordinates.
  template <class Real>
  LSYS_DEVICE TriangleShape(const std::array<Triple<Real>, 3>& corners, const Triple<Real>& normal,
                            float reach, Look shade, Look normal_mask) {
    const Triple<Real> plane = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
    const Real side = plane.z < 0 ? -1 : 1;
    for (std::size_t i = 0; i < 3; ++i) {
      const Triple<Real>& from = corners[i];
      const Triple<Real> edge = corners[(i + 1) % 3] - from;
      const Real scale = side / (std::abs(edge.x) + std::abs(edge.y));
      // A little overlap, so that no sample falls between two triangles of a polygon.
      const Real offset = (edge.y * from.x - edge.x * from.y) * scale + (1e-3F + 2e-7F * reach);
      edges_[i] = Triple<Real>{-edge.y * scale, edge.x * scale, offset}.template as<float>();
    }
    // Seen edge on, it would cover a whole line within that overlap.
    if (!(std::abs(plane.z) > Real(1e-4) * (std::abs(plane.x) + std::abs(plane.y)) + Real(1e-3)))
      edges_[0] = {0, 0, -1};
    const Real per_x = -plane.x / plane.z;
    const Real per_y = -plane.y / plane.z;
    const Real z = corners[0].z - per_x * corners[0].x - per_y * corners[0].y;
    depth_ = Triple<Real>{per_x, per_y, z}.template as<float>();
    const Real length = normal.length();
    const Triple<float> facing = (normal * (length > 0 ? side / length : 0)).template as<float>();
    look_ = (normal_bits(facing.x, facing.y) & normal_mask) | shade;
  }

  LSYS_DEVICE Hit at(float x, float y) const {
    const auto value = [&](const Triple<float>& of) { return of.x * x + (of.y * y + of.z); };
    const bool is_inside =
        (value(edges_[0]) >= 0) & (value(edges_[1]) >= 0) & (value(edges_[2]) >= 0);
    return {is_inside ? value(depth_) : kMissed, look_};
  }

 private:
  std::array<Triple<float>, 3> edges_;
  Triple<float> depth_;
  Look look_;
};

}  // namespace lsys::kernels
