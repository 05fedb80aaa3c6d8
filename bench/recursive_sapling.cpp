// figures/sapling.lsys as a programmer would write it: one recursive function, on one thread.
#include <array>
#include <cmath>
#include <numbers>

#include "yardsticks.hpp"

namespace lsys::bench {
namespace {

class RecursiveSapling {
 public:
  RecursiveSapling(float* lines, float* corners) : lines_(lines), corners_(corners) {}

  void grow(int generations) {
    grow({{0, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, 0, 1}}, 1, generations);
  }

 private:
  using Point = std::array<double, 3>;
  struct Pose {
    Point at, heading, left, up;
  };

  /// Its numbers are not those of lsys, but cost as much.
  double uniform(double low = 0, double high = 1) {
    std::uint64_t bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return low + (high - low) * static_cast<double>((bits ^ bits >> 31) >> 11) * 0x1p-53;
  }

  static void turn(Point& from, Point& toward, double cos, double sin) {
    for (int i = 0; i < 3; ++i) {
      const double old = from[i];
      from[i] = cos * old + sin * toward[i];
      toward[i] = cos * toward[i] - sin * old;
    }
  }

  static void turn(Point& from, Point& toward, double degrees) {
    const double radians = degrees * std::numbers::pi / 180;
    turn(from, toward, std::cos(radians), std::sin(radians));
  }

  static void advance(Pose& pose, double length, float*& out) {
    for (int i = 0; i < 3; ++i) *out++ = static_cast<float>(pose.at[i] += length * pose.heading[i]);
  }

  void draw(Pose& pose, double length) {
    for (const double coordinate : pose.at) *lines_++ = static_cast<float>(coordinate);
    advance(pose, length, lines_);
  }

  void add_leaf(Pose& pose) {
    constexpr double kRoot = std::numbers::sqrt3 / 2;
    for (const auto& [cos, sin] : {std::pair{kRoot, 0.5}, {0.5, -kRoot}, {-0.5, -kRoot}}) {
      turn(pose.heading, pose.left, cos, sin);
      advance(pose, 0.15, corners_);
    }
  }

  void grow(Pose pose, double size, int generations) {
    if (generations == 0) {
      draw(pose, size);
      return add_leaf(pose);
    }
    const double spread = 6 * std::sqrt(-2 * std::log(1 - uniform()));
    const double angle = 32 + spread * std::cos(2 * std::numbers::pi * uniform());
    draw(pose, size * uniform(0.8, 1.2));
    turn(pose.left, pose.up, uniform(60, 120));
    Pose side = pose;
    turn(side.heading, side.up, -angle);
    grow(side, size * 0.78, generations - 1);
    turn(pose.heading, pose.up, angle * 0.6);
    grow(pose, size * uniform(0.7, 0.9), generations - 1);
  }

  float* lines_;
  float* corners_;
  std::uint64_t state_ = 0;
};

}  // namespace

void grow_sapling_recursively(int generations, std::span<float> room) {
  RecursiveSapling(room.data(), &room[std::size_t{12} << generations]).grow(generations);
}

}  // namespace lsys::bench
