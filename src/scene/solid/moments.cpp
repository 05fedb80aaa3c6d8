#include "scene/solid/moments.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace lsys {
namespace {

using kernels::Quadric;
using Vector = Moments::Vector;

constexpr float kPi = std::numbers::pi_v<float>;
constexpr Quadric kIdentity{1, 1, 1, 0, 0, 0};

Quadric operator+(const Quadric& a, const Quadric& b) {
  return {a.xx + b.xx, a.yy + b.yy, a.zz + b.zz, a.xy + b.xy, a.xz + b.xz, a.yz + b.yz};
}

Quadric operator*(const Quadric& a, float b) {
  return {a.xx * b, a.yy * b, a.zz * b, a.xy * b, a.xz * b, a.yz * b};
}

Quadric outer_square(const Vector& v) {
  return {v.x * v.x, v.y * v.y, v.z * v.z, v.x * v.y, v.x * v.z, v.y * v.z};
}

float trace_of(const Quadric& a) { return a.xx + a.yy + a.zz; }

float trace_of_square(const Quadric& a) {
  return a.xx * a.xx + a.yy * a.yy + a.zz * a.zz + 2 * (a.xy * a.xy + a.xz * a.xz + a.yz * a.yz);
}

Quadric with_unit_trace(const Quadric& a) {
  return trace_of(a) > 1e-30F ? a * (1 / trace_of(a)) : kIdentity * (1.0F / 3);
}

/// For an ellipsoid's shape, this gives the square of its picture's area, over pi squared.
Quadric adjugate_of(const Quadric& a) {
  return {a.yy * a.zz - a.yz * a.yz, a.xx * a.zz - a.xz * a.xz, a.xx * a.yy - a.xy * a.xy,
          a.xz * a.yz - a.xy * a.zz, a.xy * a.yz - a.xz * a.yy, a.xy * a.xz - a.xx * a.yz};
}

/// The mean of sqrt(v^T a v) over unit vectors. It is exact for a sphere and for a plane.
float mean_root(const Quadric& a) {
  const float flatness = 1.5F * trace_of_square(with_unit_trace(a)) - 0.5F;
  return std::sqrt(std::max(trace_of(a), 0.0F)) *
         std::lerp(0.57735F, 0.5F, std::min(flatness, 1.0F));
}

/// By the trigonometric solution of its characteristic cubic.
float least_eigenvalue(const Quadric& a) {
  const float mean = trace_of(a) / 3;
  const Quadric rest = a + kIdentity * -mean;
  const float size = std::sqrt(trace_of_square(rest) / 6);
  if (!(size > 1e-6F * mean)) return mean;
  const Quadric unit = rest * (1 / size);
  const float determinant = adjugate_of(unit)(unit({1, 0, 0})).x;
  return mean +
         2 * size * std::cos((std::acos(std::clamp(determinant / 2, -1.0F, 1.0F)) + 2 * kPi) / 3);
}

Quadric toward_outline(const Quadric& facing, const Quadric& variance, float share) {
  return facing * (1 - share) + with_unit_trace(adjugate_of(variance)) * share;
}

/// A uniform disc has a quarter of its radius squared for its variance.
Quadric shape_of(const Quadric& variance) { return variance * 4; }

}  // namespace

Moments Moments::of_tube(const Vector& from, const Vector& to, float radius, bool is_flat) {
  const float length = (to - from).length();
  const Vector heading = length > 0 ? (to - from) * (1 / length) : Vector{1, 0, 0};
  const float ball = kPi * radius * radius;
  const float shaft = 2 * radius * length * (is_flat ? 1 : kPi / 4);
  const float of_shaft = shaft > 0 ? shaft / (ball + shaft) : 0;
  const Quadric along = outer_square(heading);
  const Quadric across = kIdentity + along * -1;
  const float reach = length + std::numbers::sqrt3_v<float> * radius;
  return {ball + shaft, (from + to) * 0.5F,
          along * (reach * reach / 12) +
              across * (radius * radius * std::lerp(0.25F, 1.0F / 3, of_shaft)),
          kIdentity * ((1 - of_shaft) / 3) + across * (of_shaft / 2)};
}

Moments Moments::of_triangle(const kernels::Axes<float>& frame, bool is_flat) {
  const Vector normal = frame.heading.cross(frame.left);
  const Vector middle = (frame.heading + frame.left) * (1.0F / 3);
  return {normal.length() / (is_flat ? 2.0F : 4.0F), frame.position + middle,
          (outer_square(middle) + outer_square(frame.heading - middle) +
           outer_square(frame.left - middle)) *
              (1.0F / 12),
          with_unit_trace(outer_square(normal))};
}

Moments Moments::placed(const kernels::Axes<float>& frame) const {
  const auto turned = [&](const Quadric& a) {
    const Vector x{frame.heading.x, frame.left.x, frame.up.x};
    const Vector y{frame.heading.y, frame.left.y, frame.up.y};
    const Vector z{frame.heading.z, frame.left.z, frame.up.z};
    return Quadric{x.dot(a(x)), y.dot(a(y)), z.dot(a(z)), x.dot(a(y)), x.dot(a(z)), y.dot(a(z))};
  };
  return {area * frame.heading.dot(frame.heading), frame.point(mean), turned(variance),
          with_unit_trace(turned(normals)), with_unit_trace(turned(facing))};
}

Moments Moments::operator+(const Moments& other) const {
  if (!(area > 0)) return other;
  const float share = other.area / (area + other.area);
  const Vector apart = other.mean - mean;
  return {
      area + other.area, mean + apart * share,
      variance * (1 - share) + other.variance * share + outer_square(apart) * (share * (1 - share)),
      normals * (1 - share) + other.normals * share, facing * (1 - share) + other.facing * share};
}

float Moments::density(bool is_flat) const {
  const Quadric pictures = adjugate_of(shape_of(variance));
  const float room = kPi * (is_flat ? std::sqrt(std::max(pictures.zz, 0.0F)) : mean_root(pictures));
  return area < room ? area / room : 1;
}

void Moments::allow_for_overlap(float summed, bool is_flat) {
  facing = toward_outline(facing, variance, std::max(1 - area / summed, 0.0F) * density(is_flat));
}

bool Moments::is_plane() const { return trace_of_square(normals) > 0.8F; }

void Moments::describe(kernels::StandIn& stand_in, bool is_flat, float gain) const {
  stand_in.center = mean;
  // A union reaches farther than the moments of its overlapping parts say. So the ellipsoid is
  // stretched until it nearly holds the area, but keeps its least width, which is that of its
  // tubes.
  constexpr int kMostSteps = 48;
  const Quadric step = (variance + kIdentity * -least_eigenvalue(variance)) * (1.0F / 16);
  Moments stretched = *this;
  for (int i = 0; i < kMostSteps; ++i) {
    Moments longer = stretched;
    longer.variance = longer.variance + step * 3;
    if (longer.density(is_flat) < 1) break;
    stretched.variance = stretched.variance + step;
  }
  stand_in.shape = shape_of(stretched.variance);
  stand_in.is_plane = !is_flat && is_plane() ? 1 : 0;
  stand_in.cover = {0, 0, area * area * gain * gain, 0, 0, 0};
  if (is_flat) return;
  // What a sparse node covers goes by its parts, and what a dense one covers by its outline.
  const Quadric seen = toward_outline(facing, stretched.variance, density(false));
  const float factor = gain * area / mean_root(seen);
  stand_in.cover = seen * (factor * factor);
}

float Moments::spread() const { return std::sqrt(std::sqrt(trace_of_square(shape_of(variance)))); }

}  // namespace lsys
