#include "export/mesh/tubes.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/base/degrees.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

constexpr double kThin = 1e-3;  // A radius, as a share of the figure.
// A tube at least this many times as thick as the finest detail has no triangle that rounding
// flips. Nor has a thinner one, unless it has a rounded joint.
constexpr double kRobust = 4;
constexpr double kSharpestCosine = -0.6;
constexpr double kMostOfRodInJoint = 0.45;

struct Fineness {
  std::uint32_t sides;  ///< Even, and a divisor of 48.
  int cap_steps;        ///< From the last ring to the pole.
  double widest_mitre;  ///< In degrees. A sharper joint is rounded.
  double joint_step;    ///< In degrees.
};

constexpr Fineness kThinTube{6, 1, 91, 61};
constexpr Fineness kThickTube{8, 2, 31, 31};
constexpr Fineness kSmallSphere{8, 2, 0, 0};
constexpr Fineness kLargeSphere{16, 4, 0, 0};

constexpr int kCircleParts = 48;

const std::array<kernels::Vector2, kCircleParts>& circle_points() {
  static const auto table = [] {
    std::array<kernels::Vector2, kCircleParts> points{};
    for (int i = 0; i < kCircleParts; ++i) points[i] = kernels::unit_vector(i, kCircleParts);
    return points;
  }();
  return table;
}

[[gnu::always_inline]] inline Vector3 unit_along(const Vector3& vector) {
  return vector * (1 / vector.length());
}

/// Draws a ring along a path, from one pole to the other.
class Sweeper {
 public:
  Sweeper(MeshBuilder& mesh, const Fineness& fineness) : mesh_(mesh), fineness_(fineness) {}

  void open(const Vector3& center, const Vector3& along, double radius, Color colour) {
    along_ = along;
    across_ =
        unit_along(along.cross(std::abs(along.z) < 0.9 ? Vector3{0, 0, 1} : Vector3{1, 0, 0}));
    add_pole(center - along * radius, along * -1, colour);
    for (int step = fineness_.cap_steps - 1; step >= 0; --step)
      add_ring(center, radius, colour, latitude(-step));
  }

  /// A ring at right angles to `along`. For a mitre, `stretch` widens it by its own length.
  void sweep_to(const Vector3& center, const Vector3& along, double radius, Color colour,
                const Vector3& stretch = {0, 0, 0}) {
    // The least rotation that follows the path, so that the tube does not twist.
    across_ =
        unit_along(across_ - (along_ + along) * (across_.dot(along) / (1 + along_.dot(along))));
    along_ = along;
    add_ring(center, radius, colour, {1, 0}, stretch);
  }

  /// Ends the tube with a round cap on the last ring.
  void close(const Vector3& center, double radius, Color colour, bool is_very_thin) {
    for (int step = 1; step < fineness_.cap_steps; ++step)
      add_ring(center, radius, colour, latitude(step));
    add_pole(center + along_ * radius, along_, colour);
    mesh_.end_tube(fineness_.sides, is_very_thin && has_rounded_joint);
  }

  bool has_rounded_joint = false;

 private:
  kernels::Vector2 latitude(int step) const {
    return circle_[(kCircleParts + step * (kCircleParts / 4 / fineness_.cap_steps)) % kCircleParts];
  }

  VertexColour linear(Color colour) {
    if (colour != colour_) linear_ = vertex_colour(colour_ = colour);
    return linear_;
  }

  void add_pole(const Vector3& point, const Vector3& normal, Color colour) {
    *mesh_.add_vertices(1) = {point.as<float>(), normal.as<float>(), linear(colour)};
  }

  void add_ring(const Vector3& center, double radius, Color colour, kernels::Vector2 latitude,
                const Vector3& stretch = {0, 0, 0}) {
    // A normal, and the point that it belongs to, are sums of these by a cosine and a sine.
    const Vector3 first = across_ * latitude.x;
    const Vector3 second = along_.cross(across_) * latitude.x;
    const Vector3 lift = along_ * latitude.y;
    const Vector3 first_reach = (first + stretch * stretch.dot(first)) * radius;
    const Vector3 second_reach = (second + stretch * stretch.dot(second)) * radius;
    const Vector3 middle = center + lift * radius;
    const VertexColour shade = linear(colour);
    // Each step makes two opposite vertices.
    const std::uint32_t half = fineness_.sides / 2;
    MeshVertex* const ring = mesh_.add_vertices(fineness_.sides);
    for (std::uint32_t side = 0; side < half; ++side) {
      const auto [cos, sin] = circle_[side * circle_step_];
      const Vector3 outward = first * cos + second * sin;
      const Vector3 reach = first_reach * cos + second_reach * sin;
      ring[side] = {(middle + reach).as<float>(), (lift + outward).as<float>(), shade};
      ring[side + half] = {(middle - reach).as<float>(), (lift - outward).as<float>(), shade};
    }
  }

  MeshBuilder& mesh_;
  const Fineness& fineness_;
  const std::array<kernels::Vector2, kCircleParts>& circle_ = circle_points();
  std::size_t circle_step_ = kCircleParts / fineness_.sides;

  Vector3 along_{};
  Vector3 across_{};
  Color colour_{0, 0, 0};
  VertexColour linear_{0, 0, 0, 65535};
};

/// Returns false, with nothing added, if the joint does not fit its rods.
bool sweep_joint(const Rod& in, const Rod& out, const Fineness& fineness, double finest,
                 Sweeper& sweeper) {
  const Vector3 before = unit_along(in.to - in.from);
  const Vector3 after = unit_along(out.to - out.from);
  const double cosine = std::min(before.dot(after), 1.0);
  if (cosine < kSharpestCosine) return false;
  const double degrees = std::acos(cosine) / kernels::kRadiansPerDegree;
  const double half_cos = std::sqrt((1 + cosine) / 2);
  const double half_sin = std::sqrt((1 - cosine) / 2);
  const double room =
      kMostOfRodInJoint * std::min((in.to - in.from).length(), (out.to - out.from).length());
  const auto [thinner, thicker] = std::minmax(in.radius, out.radius);

  if (thinner == thicker && in.colour == out.colour && degrees <= fineness.widest_mitre) {
    if (thicker * half_sin / half_cos + finest > room) return false;
    const Vector3 stretch =
        degrees > 0.1 ? unit_along(after - before) * std::sqrt(1 / half_cos - 1) : Vector3{0, 0, 0};
    sweeper.sweep_to(in.to, unit_along(before + after), in.radius, in.colour, stretch);
    return true;
  }

  // A parabola, wide enough that its inner side does not fold. A change of width gets a longer one,
  // as long as that keeps the corner within the tube, since other branches start there.
  const double least = std::max({1.2 * thicker * half_sin / (half_cos * half_cos),
                                 thicker - thinner, thicker / 8, 2 * finest});
  if (least > room) return false;
  const double reach =
      std::max(least, std::min({12 * (thicker - thinner), room, thinner / half_sin}));
  sweeper.has_rounded_joint = true;
  const int steps = 1 + static_cast<int>(degrees / fineness.joint_step);
  for (int step = 0; step <= steps; ++step) {
    const double t = static_cast<double>(step) / steps;
    sweeper.sweep_to(in.to + (after * (t * t) - before * ((1 - t) * (1 - t))) * reach,
                     unit_along(before * (1 - t) + after * t), std::lerp(in.radius, out.radius, t),
                     t < 0.5 ? in.colour : out.colour);
  }
  return true;
}

}  // namespace

void add_tube(std::span<const Rod> branch, double figure_size, MeshBuilder& mesh) {
  double finest = 1e-7 * std::min(figure_size, 1.0);
  double thickest = 0;
  double thinnest = HUGE_VAL;
  double farthest_square = 0;
  for (const Rod& rod : branch) {
    farthest_square = std::max({farthest_square, rod.from.dot(rod.from), rod.to.dot(rod.to)});
    thickest = std::max(thickest, rod.radius);
    thinnest = std::min(thinnest, rod.radius);
  }
  finest = std::max(finest, kFinestShare * (std::sqrt(farthest_square) + thickest));
  const bool is_very_thin = thinnest < kRobust * finest;
  const bool is_thin = thickest < kThin * figure_size;
  const auto rod_at = [&](std::size_t i) {
    Rod rod = branch[i];
    rod.radius = std::max(rod.radius, 2 * finest);
    return rod;
  };
  const auto is_point = [&](const Rod& rod) { return !((rod.to - rod.from).length() > finest); };

  for (std::size_t next = 0; next < branch.size();) {
    Rod rod = rod_at(next++);
    if (is_point(rod)) {
      Sweeper sphere(mesh, is_thin ? kSmallSphere : kLargeSphere);
      sphere.open(rod.from, {0, 1, 0}, rod.radius, rod.colour);
      sphere.close(rod.from, rod.radius, rod.colour, is_very_thin);
      continue;
    }
    const Fineness& fineness = is_thin ? kThinTube : kThickTube;
    Sweeper tube(mesh, fineness);
    tube.open(rod.from, unit_along(rod.to - rod.from), rod.radius, rod.colour);
    while (next < branch.size() && !is_point(branch[next]) &&
           sweep_joint(rod, rod_at(next), fineness, finest, tube))
      rod = rod_at(next++);
    tube.sweep_to(rod.to, unit_along(rod.to - rod.from), rod.radius, rod.colour);
    tube.close(rod.to, rod.radius, rod.colour, is_very_thin);
  }
}

}  // namespace lsys
