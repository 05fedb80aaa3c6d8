// The shapes that fill samples. They work in a picture's projected space, where all rays run along
// z, and without branches, so that a row of samples fills a vector.
//
// A shape has `covers(x, y)`, or a `patch_at` that has it. It has `at(x, y, dither)` for the
// surface at a covered point, and `top()` for a z that no part of it exceeds.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/draw/solid/gbuffer.hpp"

namespace lsys::kernels {

struct Hit {
  float z;
  Look look;
};

/// A tube of a smaller radius meets at most one point of each row or column that it crosses.
inline constexpr float kHairline = 0.3F;

/// A cylinder with round ends. Points are relative to its start, which is its nearer end.
template <class Real>
class TubeShape {
 public:
  /// `gain` is the lens's magnification at the tube: see Lens::gain.
  LSYS_HOST_DEVICE TubeShape(const Triple<Real>& end, Real radius, Real end_radius, Real gain,
                             Look shade)
      : radius_(radius), gain_(gain), shade_(shade) {
    // The offset gives a direction to a tube that is seen end on.
    const Real x = end.x + (std::abs(end.x) + std::abs(end.y) < Real(1e-9) ? Real(2e-9) : 0);
    const Real square = x * x + end.y * end.y;
    length_ = std::sqrt(square);
    const Real per_length = 1 / length_;
    along_x_ = x * per_length;
    along_y_ = end.y * per_length;
    slope_ = end.z * per_length;
    widening_ = (end_radius - radius) * per_length;
    tilt_ = end.z / std::sqrt(square * gain * gain + end.z * end.z);
    per_radius_ = 1 / (radius > Real(1e-20) ? radius : Real(1e-20));
  }

  LSYS_HOST_DEVICE float top() const { return static_cast<float>(radius_ * gain_); }

  LSYS_HOST_DEVICE bool covers(Real x, Real y) const {
    const Real along = x * along_x_ + y * along_y_;
    const Real across = x * along_y_ - y * along_x_;
    const Real nearest = held_between<Real>(along, 0, length_);
    const Real radius = radius_ + widening_ * nearest;
    return across * across + (along - nearest) * (along - nearest) < radius * radius;
  }

  LSYS_HOST_DEVICE Hit at(Real x, Real y, float dither) const {
    const Real along = x * along_x_ + y * along_y_;
    const Real across = x * along_y_ - y * along_x_;
    const Real radius = radius_ + widening_ * held_between<Real>(along, 0, length_);
    const Real chord = (radius - across) * (radius + across);
    // Of all the balls along the axis, this is the one that the ray meets first.
    const Real ball =
        held_between<Real>(along + std::sqrt(chord > 0 ? chord : 0) * tilt_, 0, length_);
    const Real inside = chord - (along - ball) * (along - ball);
    const Look normal =
        normal_bits(static_cast<float>((x - ball * along_x_) * per_radius_),
                    static_cast<float>((y - ball * along_y_) * per_radius_), dither);
    return {static_cast<float>(slope_ * ball + gain_ * std::sqrt(inside > 0 ? inside : 0)),
            (radius_ > kThinnestWithNormals ? normal : kScattered) | shade_};
  }

 private:
  /// A tube thinner than this gets no normals, since a pixel's few would show as grain.
  static constexpr Real kThinnestWithNormals = 0.75;

  Real radius_, gain_, length_, along_x_, along_y_, slope_, widening_, tilt_, per_radius_;
  Look shade_;
};

/// A tube that is too near the eye for its picture to be a capsule, so each point casts a ray.
/// Points are relative to the eye's foot. Its ends and its radius are relative to the eye, in units
/// of the eye's distance from z = 0.
class NearTubeShape {
 public:
  /// Its projected z counts from that of what lies at `least_depth`, which none of it is nearer
  /// than.
  LSYS_HOST_DEVICE NearTubeShape(const Vector3& from, const Vector3& to, double radius,
                                 double per_distance, double least_depth, Look shade)
      : start_(from.as<float>()),
        length_(static_cast<float>((to - from).length())),
        axis_(length_ > 0 ? (to - from).as<float>() * (1 / length_) : Triple<float>{1, 0, 0}),
        radius_(static_cast<float>(radius)),
        per_distance_(static_cast<float>(per_distance)),
        least_depth_(static_cast<float>(least_depth)),
        shade_(shade) {}

  LSYS_HOST_DEVICE static float top() { return 0; }

  /// Within one sample, the gap between a ray and the axis is about linear in the ray's place.
  struct Patch {
    Triple<float> gap, per_x, per_y;
    float limit;

    LSYS_HOST_DEVICE bool covers(float x, float y) const {
      const Triple<float> own = gap + per_x * (x - 0.5F) + per_y * (y - 0.5F);
      return own.dot(own) < limit;
    }
  };

  /// For the sample with that corner. The patch's points count from there.
  LSYS_HOST_DEVICE Patch patch_at(float x, float y) const {
    const Triple<float> ray = ray_to(x + 0.5F, y + 0.5F);
    const Triple<float> along = ray.cross(axis_);
    const float per_square = 1 / (along.dot(along) + 1e-20F);
    const float wanted = -ray.cross(start_).dot(along) * per_square;
    const float closest = held_between(wanted, 0.0F, length_);
    const Triple<float> point = start_ + axis_ * closest;
    const auto change = [&](const Triple<float>& gap) {  // On the shaft, the closest point slides.
      return (gap - along * (closest == wanted ? gap.dot(along) * per_square : 0)) * per_distance_;
    };
    return {ray.cross(point), change({0, -point.z, point.y}), change({-point.z, 0, point.x}),
            point.dot(ray) > 0 ? radius_ * radius_ * ray.dot(ray) : 0};
  }

  LSYS_HOST_DEVICE Hit at(float x, float y, float dither) const {
    const Triple<float> ray = ray_to(x, y);
    // Where the ray enters the endless cylinder tells which of the balls along the axis it meets.
    const float on_shaft = entry(ray - axis_ * ray.dot(axis_), start_ - axis_ * start_.dot(axis_));
    const Triple<float> ball =
        start_ + axis_ * held_between((ray * on_shaft - start_).dot(axis_), 0.0F, length_);
    const float depth = entry(ray, ball);
    const Triple<float> normal = (ray * depth - ball) * (1 / radius_);
    return {(1 / (depth > least_depth_ ? depth : least_depth_) - 1 / least_depth_) / per_distance_,
            normal_bits(normal.x, -normal.y, dither) | shade_};
  }

 private:
  LSYS_HOST_DEVICE Triple<float> ray_to(float x, float y) const {
    return {x * per_distance_, -y * per_distance_, -1};
  }
  /// The least multiple of `ray` that comes within the radius of `center`.
  LSYS_HOST_DEVICE float entry(const Triple<float>& ray, const Triple<float>& center) const {
    const float per_square = 1 / (ray.dot(ray) + 1e-20F);
    const float closest = ray.dot(center) * per_square;
    const Triple<float> gap = ray * closest - center;
    const float inside = (radius_ * radius_ - gap.dot(gap)) * per_square;
    return closest - std::sqrt(inside > 0 ? inside : 0);
  }

  Triple<float> start_;
  float length_;
  Triple<float> axis_;
  float radius_, per_distance_, least_depth_;
  Look shade_;
};

/// Covers every point, and gives a polygon its depth and its look.
struct PlaneShape {
  Triple<float> depth;  ///< Its z is the dot product with (x, y, 1).
  float highest;
  Look look;

  /// `point` and `slant`, which is its normal there, are projected. `normal` is in the lens's
  /// frame.
  template <class Real>
  LSYS_HOST_DEVICE static PlaneShape through(const Triple<Real>& point, const Triple<Real>& slant,
                                             const Triple<Real>& normal, Real highest, Look shade) {
    const Real per_x = -slant.x / slant.z;
    const Real per_y = -slant.y / slant.z;
    const Real length = normal.length();
    // Projection mirrors y, so the two normals face the eye with opposite signs.
    const Real toward_eye = length > 0 ? (slant.z < 0 ? 1 : -1) / length : 0;
    return {Triple<Real>{per_x, per_y, point.z - per_x * point.x - per_y * point.y}
                .template as<float>(),
            static_cast<float>(highest),
            normal_bits(static_cast<float>(normal.x * toward_eye),
                        static_cast<float>(-normal.y * toward_eye), 0.5F) |
                kLeaf | shade};
  }

  LSYS_HOST_DEVICE float top() const { return highest; }

  LSYS_HOST_DEVICE Hit at(float x, float y, float /*dither*/) const {
    const float z = depth.x * x + (depth.y * y + depth.z);
    return {z < highest ? z : highest, look};
  }
};

/// Points are relative to an origin that is near enough to the samples for floats.
class TriangleShape : public PlaneShape {
 public:
  /// The corners are projected, and `normal` is not. Neighbouring triangles overlap by `slack`, so
  /// that rounding lets no point fall between them.
  template <class Real>
  LSYS_HOST_DEVICE TriangleShape(const std::array<Triple<Real>, 3>& corners,
                                 const Triple<Real>& normal, Real slack, Look shade) {
    const Triple<Real> slant = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
    static_cast<PlaneShape&>(*this) = through(
        corners[0], slant, normal, std::max({corners[0].z, corners[1].z, corners[2].z}), shade);
    const Real side = slant.z < 0 ? -1 : 1;
    Real longest = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      const Triple<Real> edge = corners[(i + 1) % 3] - corners[i];
      longest = std::max(longest, std::abs(edge.x) + std::abs(edge.y));
    }
    // The overlap must not fatten a triangle that is hardly wider.
    slack = std::min(slack, std::abs(slant.z) / longest / 64);
    for (std::size_t i = 0; i < 3; ++i) {
      const Triple<Real>& from = corners[i];
      const Triple<Real> edge = corners[(i + 1) % 3] - from;
      const Real scale = side / (std::abs(edge.x) + std::abs(edge.y));
      const Real offset = (edge.y * from.x - edge.x * from.y) * scale + slack;
      edges_[i] = Triple<Real>{-edge.y * scale, edge.x * scale, offset}.template as<float>();
    }
    if (!(std::abs(slant.z) > Real(1e-5) * (std::abs(slant.x) + std::abs(slant.y))))
      edges_[0] = {0, 0, -1};  // It is seen edge on.
  }

  LSYS_HOST_DEVICE bool covers(float x, float y) const {
    const auto value = [&](const Triple<float>& of) { return of.x * x + (of.y * y + of.z); };
    return (value(edges_[0]) >= 0) & (value(edges_[1]) >= 0) & (value(edges_[2]) >= 0);
  }

  /// Narrows a range of x to what it may cover between y and y + 1.
  LSYS_HOST_DEVICE void narrow(float y, float& from, float& to) const {
    for (const Triple<float>& edge : edges_) {
      const float x = -(edge.y * (edge.y > 0 ? y + 1 : y) + edge.z) / edge.x;
      from = edge.x > 0 && x > from ? x : from;
      to = edge.x < 0 && x < to ? x : to;
    }
  }

 private:
  std::array<Triple<float>, 3> edges_;
};

/// Bits for `count` of a sample's points in a row, from one that `turn` picks. It is below kPoints.
LSYS_DEVICE inline std::uint32_t run_of_points(std::int32_t count, std::uint32_t turn) {
  const std::uint32_t run = kAllPoints >> (count < kPoints ? kPoints - count : 0);
  return (run | run << kPoints) >> turn & kAllPoints;
}

/// Bits whose top ones are spread evenly over neighbouring samples, by Roberts's sequence.
LSYS_DEVICE inline std::uint32_t even_bits(std::uint32_t seed, std::int32_t column,
                                           std::int32_t row) {
  return seed + static_cast<std::uint32_t>(column) * 0xC13FA9A9U +
         static_cast<std::uint32_t>(row) * 0x91E10DA5U;
}

/// The same as a number from 0 up to 1.
LSYS_DEVICE inline float dither_at(std::uint32_t seed, std::int32_t column, std::int32_t row) {
  return static_cast<float>(static_cast<std::int32_t>(even_bits(seed, column, row) >> 9)) *
         0x1p-23F;
}

/// Which points of a sample something of that opacity may cover.
LSYS_DEVICE inline std::uint32_t screen_at(float opacity, std::uint32_t seed, std::int32_t column,
                                           std::int32_t row) {
  const std::uint32_t even = even_bits(seed, column, row);
  return run_of_points(static_cast<std::int32_t>(opacity * kPoints + dither_at(seed, column, row)),
                       (even ^ even >> 15) * 0x2C1B3C6DU >> 29);
}

/// A batch of specks. Each covers some points of the one sample that it lies in.
struct Specks {
  static constexpr std::int32_t kCount = 8;

  std::array<float, kCount> x, y, z;
  std::array<std::uint32_t, kCount> points;
  const Look* looks;  ///< One for each.
};

/// An ellipse at one depth, which covers a random share of its points: stochastic transparency
/// (Enderton, Sintorn, Shirley and Luebke, 2010). Points are relative to its centre.
struct SplatShape {
  static constexpr std::uint32_t kLooks = 8;
  /// Neighbouring samples take turns among these. The second half repeats the first.
  using Looks = std::array<Look, std::size_t{2} * kLooks>;

  float xx, xy, yy;  ///< It is where this quadratic form is below 1.
  float opacity;
  std::uint32_t seed;
  Looks looks;

  LSYS_HOST_DEVICE static float top() { return 0; }

  LSYS_HOST_DEVICE bool covers(float x, float y) const {
    return (xx * x + xy * y) * x + yy * y * y < 1;
  }

  LSYS_DEVICE std::uint32_t screen(std::int32_t column, std::int32_t row) const {
    return screen_at(opacity, seed, column, row);
  }
};

/// The tube that takes the place of a triangle which is narrower than --min-width: along its
/// longest side, through its middle.
template <class Real>
LSYS_HOST_DEVICE std::array<Triple<Real>, 2> spine_of(const Triple<Real>& a, const Triple<Real>& b,
                                                      const Triple<Real>& c) {
  const auto square = [](const Triple<Real>& side) { return side.dot(side); };
  Triple<Real> longest = square(b - a) > square(c - b) ? b - a : c - b;
  if (square(a - c) > square(longest)) longest = a - c;
  const Triple<Real> middle = a + ((b - a) + (c - a)) * (Real(1) / 3);
  return {middle - longest * Real(0.5), middle + longest * Real(0.5)};
}

}  // namespace lsys::kernels
