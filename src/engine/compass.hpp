#pragma once

#include <cstdint>
#include <vector>

#include "grammar/grammar.hpp"
#include "kernels/plane.hpp"

namespace lsys {

/// The directions that a system's turtle can face, and the transform of each of its actions.
class Compass {
 public:
  explicit Compass(const System& system);

  /// For use on the host. It refers to this compass.
  kernels::Plane plane() const;

  const std::vector<kernels::Vector2>& directions() const { return directions_; }

  /// In steps. The first heading is part of every move, so the turtle starts at the identity.
  kernels::Plane::Transform transform(Action action) const;

 private:
  std::uint64_t period_ = 0;
  std::uint64_t turn_ = 0;  // What '+' adds to the heading.
  kernels::Vector2 forward_{};
  std::vector<kernels::Vector2> directions_;
};

}  // namespace lsys
