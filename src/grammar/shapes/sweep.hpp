// Generalised cylinders: a contour, swept from ring to ring (Bloomenthal, "Modeling the Mighty
// Maple", 1985).
#pragma once

#include <span>

#include "grammar/shapes/surface_mesh.hpp"

namespace lsys {

/// Its x and y are a surface's x and z.
struct Contour {
  /// A closed one gets its first point again, and runs so that its skin faces out.
  Contour(std::vector<kernels::Vector2> given, bool closed);
  static Contour circle(int sides);

  /// `sides` + 1 points, evenly along it unless those are its own.
  std::vector<kernels::Vector2> cut_into(std::size_t sides) const;
  double radius() const;

  std::vector<kernels::Vector2> points;
  bool is_closed;
};

struct Ring {
  /// How the skin leaves a ring, or arrives there.
  struct Tangent {
    kernels::Vector3 axis;          ///< In distances to the other ring.
    kernels::Vector2 radius{0, 0};  ///< Of the share of the way and the radius. 0 is straight.
  };
  kernels::Axes<double> frame;  ///< As for a surface, with axes of unit length.
  double radius;                ///< It scales the contour.
  const Contour* contour;
  kernels::ColourChange colour;
  std::uint32_t texture;
  Tangent arriving, leaving;
  double v = 0;

  /// Its frame's axes may be of any length, which multiplies the radius.
  static Ring in(const kernels::Axes<double>& frame, double radius, const Contour& contour,
                 kernels::ColourChange colour, std::uint32_t texture);
};

struct Skinning {
  std::size_t sides;
  int strips;
  bool twists;  ///< Whether it rolls to meet the next ring. If not, that is rolled to meet it.
  bool blends_colours;
  double v_per_length;  ///< Or if negative, minus that times the length of a round contour.
};

/// Joins two rings, and gives the second its v.
void join_rings(const Ring& from, Ring& to, const Skinning& skinning, const SurfaceSink& sink);

/// One smooth skin through all the rings, of which only the frames, radii and looks need be set.
/// A texture spans an open one once. Along a closed one it repeats, `aspect` times as far as
/// around.
void skin_rings(std::span<Ring> rings, double aspect, const SurfaceSink& sink);

}  // namespace lsys
