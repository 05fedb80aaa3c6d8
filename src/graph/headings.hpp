#pragma once

#include <cstdint>
#include <vector>

#include "grammar/grammar.hpp"
#include "graph/word_graph.hpp"
#include "kernels/base/degrees.hpp"
#include "kernels/turtle/plane.hpp"

namespace lsys {

/// A similarity of the plane, with a change of colour. It extends Plane::Transform for the
/// derivation graph, where the cost does not matter.
struct Pose {
  double x = 0;
  double y = 0;
  std::uint64_t heading = 0;
  double scale = 1;
  bool is_mirrored = false;
  kernels::ColourChange colour{};
};

/// The directions that a plane figure's turtle can face, and the pose of each of its commands.
/// The first heading is part of every move, so the turtle starts at the identity.
class Headings {
 public:
  /// With a graph, they cover the angles that the word has for parameters too.
  explicit Headings(const Grammar& grammar, const WordGraph* graph = nullptr);

  /// For use on the host. It refers to this object.
  kernels::Plane plane() const {
    return {period_, kernels::DeviceSpan<const kernels::Plane::Rotation>::adopt(rotations_.data(),
                                                                                rotations_.size())};
  }

  const std::vector<kernels::Plane::Rotation>& rotations() const { return rotations_; }
  kernels::Vector2 forward() const { return forward_; }

  /// In steps.
  Pose pose(const Command& command) const;
  Pose compose(const Pose& first, const Pose& then) const;

  /// Where `pose` takes the unit vector along x, but for its scale. It takes that along y a quarter
  /// turn to the left of it, or to the right if it is mirrored.
  kernels::Vector2 x_axis(const Pose& pose) const;

 private:
  std::uint64_t units(double degrees) const;

  std::uint64_t period_ = 0;
  kernels::Vector2 forward_;
  std::vector<kernels::Plane::Rotation> rotations_;
};

}  // namespace lsys
