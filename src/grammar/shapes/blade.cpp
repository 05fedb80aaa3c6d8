#include "grammar/shapes/blade.hpp"

#include <cmath>

#include "kernels/base/degrees.hpp"

namespace lsys {
namespace {

/// The end of an arc from the origin, which sets out at `from` degrees and turns by `by`.
kernels::Vector2 end_of_arc(double length, double from, double by) {
  const double half = by / 2 * kernels::kRadiansPerDegree;
  const double chord = half == 0 ? length : length * kernels::unit_vector(by / 2).y / half;
  const auto [cos, sin] = kernels::unit_vector(from + by / 2);
  return {chord * cos, chord * sin};
}

struct Blade {
  double length, width, bend, fold, cup, twist, widest, taper, wave, waves;

  /// `s` runs across it, and `t` along it, with the widest place at 0.5.
  SurfaceVertex at(double s, double t) const {
    const double along = std::pow(t, std::log(widest) / std::log(0.5));
    const double across = std::abs(2 * s - 1) * std::pow(kernels::unit_vector(180 * t).y, taper);
    const double side = s < 0.5 ? -1 : 1;
    kernels::Vector2 section = end_of_arc(across * width / 2, fold, across * cup / 2);
    section.y += wave * width * across * std::abs(2 * s - 1) *
                 kernels::unit_vector(360 * waves * along + 50 * side).y;
    const auto [cos, sin] = kernels::unit_vector(twist * along);
    const double x = side * section.x * cos + section.y * sin;
    const double rise = section.y * cos - side * section.x * sin;
    const kernels::Vector2 midrib = end_of_arc(along * length, 0, -bend * along);
    const kernels::Vector2 heading = kernels::unit_vector(-bend * along);
    return {
        kernels::Vector3{x, midrib.x - rise * heading.y, midrib.y + rise * heading.x}.as<float>(),
        {0, 0, 0},
        static_cast<float>(0.5 + side * across / 2),
        static_cast<float>(along)};
  }
};

}  // namespace

IndexedTriangles make_blade(const Recipe& recipe) {
  const std::vector<double> given = recipe.values({{"length", 1, 1e-6, 1e6},
                                                   {"width", 0, 1e-6, 1e6},
                                                   {"bend", 0, -720, 720},
                                                   {"fold", 0, -90, 90},
                                                   {"cup", 0, -360, 360},
                                                   {"twist", 0, -720, 720},
                                                   {"widest", 0.45, 0.1, 0.9},
                                                   {"taper", 0.8, 0, 4},
                                                   {"wave", 0, -2, 2},
                                                   {"waves", 3, 0, 30}});
  Blade blade{given[0], given[1], given[2], given[3], given[4],
              given[5], given[6], given[7], given[8], given[9]};
  if (blade.width == 0) blade.width = 0.4 * blade.length;
  // Each quad turns by about 12 degrees at most.
  const double turning =
      (std::abs(blade.bend) + std::abs(blade.twist)) / 12 + (blade.wave != 0 ? 8 * blade.waves : 0);
  const auto even = [](double count) { return 2 * static_cast<int>(std::ceil(count / 2)); };
  const int rows = even(std::max(turning, blade.taper > 0 ? 16.0 : 2.0));
  const int columns =
      even(std::max(std::abs(blade.cup) / 20, blade.wave != 0 || blade.twist != 0 ? 4.0 : 2.0));
  return IndexedTriangles::of_grid(columns, rows,
                                   [&](double s, double t) { return blade.at(s, t); });
}

}  // namespace lsys
