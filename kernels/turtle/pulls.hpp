// cpfg's tropisms. Its U is the opposite of this turtle's. `scale` is the length of each axis.
#pragma once

#include <array>

#include "kernels/turtle/space.hpp"
#include "kernels/turtle/steering.hpp"
#include "lsys/system.hpp"

namespace lsys::kernels {

struct Pulls {
  using Elasticities = std::array<float, kMostPulls>;
  struct One {
    Triple<float> direction{0, 0, 0};  ///< In the frame of the states.
    float cos = 1, sin = 0;            ///< Of its angle.
    Pull::Kind kind = Pull::Kind::old;
  };
  std::array<One, kMostPulls> all{};

  LSYS_DEVICE void after_a_move(Axes<double>& axes, double scale,
                                const Elasticities& elasticities) const {
    const Vector3 pull = sum(Pull::Kind::old, axes, elasticities) * (1 / scale);
    const auto turn_by = [](double sine) {
      sine = std::clamp(sine, -1.0, 1.0);
      return Space::Turn{std::sqrt(1 - sine * sine), sine};
    };
    Space::rotate(axes.heading, axes.up, turn_by(pull.dot(axes.up)));
    Space::rotate(axes.heading, axes.left, turn_by(pull.dot(axes.left)));
  }

  LSYS_DEVICE void bend(Axes<double>& axes, double scale, const Elasticities& elasticities) const {
    const Vector3 pull = sum(Pull::Kind::tropism, axes, elasticities);
    const double radians = axes.heading.cross(pull).length() / scale;
    kernels::bend(axes, scale, pull, 1 / (std::max(radians, 1.0) * kRadiansPerDegree));
  }

  LSYS_DEVICE void twist(Axes<double>& axes, double scale, const Elasticities& elasticities) const {
    const double radians = sum(Pull::Kind::torque, axes, elasticities).dot(axes.left) / scale;
    const Vector2 turn = unit_vector(std::clamp(radians, -1.0, 1.0) / kRadiansPerDegree);
    Space::rotate(axes.up, axes.left, {turn.x, turn.y});
  }

 private:
  LSYS_DEVICE Vector3 sum(Pull::Kind kind, const Axes<double>& axes,
                          const Elasticities& elasticities) const {
    Vector3 total{0, 0, 0};
    for (std::size_t i = 0; i < kMostPulls; ++i) {
      if (all[i].kind != kind) continue;
      const Vector3 direction = all[i].direction.as<double>();
      Vector3 side = axes.heading.cross(direction);
      if (side.dot(side) == 0) side = axes.left;
      total =
          total + (direction * all[i].cos + direction.cross(side) * (all[i].sin / side.length())) *
                      elasticities[i];
    }
    return total;
  }
};

/// Gives the turtle the left that an earlier one would have, had it turned the shortest way to this
/// heading.
LSYS_DEVICE inline void untwist(Axes<double>& axes, const Vector3& heading, const Vector3& left) {
  const double square = heading.dot(heading);
  const double nearness = square + heading.dot(axes.heading);
  if (!(nearness > 1e-9 * square)) return;
  axes.left = left - (heading + axes.heading) * (left.dot(axes.heading) / nearness);
  axes.up = axes.heading.cross(axes.left) * (1 / std::sqrt(square));
}

}  // namespace lsys::kernels
