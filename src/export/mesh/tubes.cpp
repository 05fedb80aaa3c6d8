#include "export/mesh/tubes.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/base/degrees.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

constexpr double kThin = 1e-3;  // A radius, as a share of the figure.
// What is finer than this share of its coordinates has no shape in single precision.
constexpr double kFinest = 0x1p-18;
constexpr double kSharpestCosine = -0.6;
constexpr double kMostOfRodInJoint = 0.45;

struct Fineness {
  std::uint32_t sides;
  int cap_steps;        ///< From the last ring to the pole.
  double widest_mitre;  ///< In degrees. A sharper joint is rounded.
  double joint_step;    ///< In degrees.
};

constexpr Fineness kThinTube{6, 1, 91, 61};
constexpr Fineness kThickTube{8, 2, 31, 31};
constexpr Fineness kSmallSphere{8, 2, 0, 0};
constexpr Fineness kLargeSphere{16, 4, 0, 0};

/// `part` of `whole` equal parts of a turn, where `whole` divides 48.
kernels::Vector2 around_circle(int part, int whole) {
  constexpr int kParts = 48;
  static const auto table = [] {
    std::array<kernels::Vector2, kParts> points{};
    for (int i = 0; i < kParts; ++i) points[i] = kernels::unit_vector(i, kParts);
    return points;
  }();
  return table[(kParts + part * (kParts / whole)) % kParts];
}

Vector3 unit_along(const Vector3& vector) { return vector * (1 / vector.length()); }

/// Draws a ring along a path, and covers its way with triangles.
class Sweeper {
 public:
  Sweeper(MeshBuilder& mesh, const Fineness& fineness) : mesh_(mesh), fineness_(fineness) {}

  void open(const Vector3& center, const Vector3& along, double radius, Color colour) {
    along_ = along;
    across_ =
        unit_along(along.cross(std::abs(along.z) < 0.9 ? Vector3{0, 0, 1} : Vector3{1, 0, 0}));
    const std::uint32_t pole = mesh_.size();
    mesh_.add_vertex(center - along * radius, along * -1, colour);
    for (int step = fineness_.cap_steps - 1; step >= 0; --step) {
      add_ring(center, radius, colour, latitude(-step));
      step == fineness_.cap_steps - 1 ? add_fan(pole, true) : add_wall();
    }
  }

  /// A ring at right angles to `along`. For a mitre, `stretch` widens it by its own length.
  void sweep_to(const Vector3& center, const Vector3& along, double radius, Color colour,
                const Vector3& stretch = {0, 0, 0}) {
    // The least rotation that follows the path, so that the tube does not twist.
    across_ =
        unit_along(across_ - (along_ + along) * (across_.dot(along) / (1 + along_.dot(along))));
    along_ = along;
    add_ring(center, radius, colour, {1, 0}, stretch);
    add_wall();
  }

  /// Around the last ring.
  void close(const Vector3& center, double radius, Color colour) {
    for (int step = 1; step < fineness_.cap_steps; ++step) {
      add_ring(center, radius, colour, latitude(step));
      add_wall();
    }
    mesh_.add_vertex(center + along_ * radius, along_, colour);
    add_fan(mesh_.size() - 1, false);
  }

 private:
  kernels::Vector2 latitude(int step) const { return around_circle(step, 4 * fineness_.cap_steps); }

  void add_ring(const Vector3& center, double radius, Color colour, kernels::Vector2 latitude,
                const Vector3& stretch = {0, 0, 0}) {
    ring_ = mesh_.size();
    const Vector3 third = along_.cross(across_);
    const auto sides = static_cast<int>(fineness_.sides);
    for (int side = 0; side < sides; ++side) {
      const auto [cos, sin] = around_circle(side, sides);
      const Vector3 normal = (across_ * cos + third * sin) * latitude.x + along_ * latitude.y;
      mesh_.add_vertex(center + (normal + stretch * stretch.dot(normal)) * radius, normal, colour);
    }
  }

  std::uint32_t after(std::uint32_t side) const {
    return side + 1 == fineness_.sides ? 0 : side + 1;
  }

  void add_wall() {
    const std::uint32_t before = ring_ - fineness_.sides;
    for (std::uint32_t side = 0; side < fineness_.sides; ++side) {
      mesh_.add_triangle({before + side, before + after(side), ring_ + after(side)});
      mesh_.add_triangle({before + side, ring_ + after(side), ring_ + side});
    }
  }

  void add_fan(std::uint32_t pole, bool faces_back) {
    for (std::uint32_t side = 0; side < fineness_.sides; ++side) {
      mesh_.add_triangle({pole, ring_ + (faces_back ? after(side) : side),
                          ring_ + (faces_back ? side : after(side))});
    }
  }

  MeshBuilder& mesh_;
  const Fineness& fineness_;

  Vector3 along_{};
  Vector3 across_{};
  std::uint32_t ring_ = 0;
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
  for (const Rod& rod : branch) {
    finest =
        std::max(finest, kFinest * (std::max(rod.from.length(), rod.to.length()) + rod.radius));
    thickest = std::max(thickest, rod.radius);
  }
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
      sphere.close(rod.from, rod.radius, rod.colour);
      continue;
    }
    const Fineness& fineness = is_thin ? kThinTube : kThickTube;
    Sweeper tube(mesh, fineness);
    tube.open(rod.from, unit_along(rod.to - rod.from), rod.radius, rod.colour);
    while (next < branch.size() && !is_point(branch[next]) &&
           sweep_joint(rod, rod_at(next), fineness, finest, tube))
      rod = rod_at(next++);
    tube.sweep_to(rod.to, unit_along(rod.to - rod.from), rod.radius, rod.colour);
    tube.close(rod.to, rod.radius, rod.colour);
  }
}

}  // namespace lsys
