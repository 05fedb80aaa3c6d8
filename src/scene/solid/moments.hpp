// The area of a part of a figure, and how it is spread over places and directions.
#pragma once

#include "kernels/draw/solid/scene_graph.hpp"

namespace lsys {

struct Moments {
  using Vector = kernels::Triple<float>;

  float area = 0;  ///< What it covers, on average over all directions, or face on if it is flat.
  Vector mean{0, 0, 0};
  kernels::Quadric variance{};
  kernels::Quadric normals{};         ///< The mean of n n^T.
  kernels::Quadric facing = normals;  ///< The same, but of the outline where parts hide each other.

  static Moments of_tube(const Vector& from, const Vector& to, float radius, bool is_flat);
  static Moments of_triangle(const kernels::Axes<float>& frame, bool is_flat);

  /// The moments of the same part once a similarity has placed it.
  Moments placed(const kernels::Axes<float>& frame) const;
  /// The moments of two parts together, as if they did not overlap.
  Moments operator+(const Moments& other) const;

  /// The share of its ellipsoid's picture that it covers.
  float density(bool is_flat) const;
  /// About the longest half axis of its ellipsoid.
  float spread() const;
  /// The more of the `summed` area of its parts is hidden, the more it faces as its outline does.
  void allow_for_overlap(float summed, bool is_flat);
  /// Whether all of it faces about one way.
  bool is_plane() const;
  /// Sets all of a stand-in but its looks. It covers `gain` times the area.
  void describe(kernels::StandIn& stand_in, bool is_flat, float gain = 1) const;
};

}  // namespace lsys
