// Smooth limbs as triangles.
#pragma once

#include "export/mesh/looks.hpp"
#include "geometry/limbs.hpp"

namespace lsys {

struct LimbFineness {
  double tolerance;  ///< How far a ring's sides may stray from its circle.
  int fewest_sides;
  bool spares;  ///< Whether a tip of few sides is the point of a cone, and such a foot is open.

  int sides_for(double radius) const;
};

/// From the limb's start. Its widths are in world units. Limbs that meet in a mitre share its ring.
IndexedTriangles triangles_of(const kernels::Limb& limb, const LimbFineness& fineness);

/// A rod, for a LimbJoiner whose half step is a half. Its colour is carried as `colour_of` reads
/// it.
void add_rod(const Rod& rod, std::uint8_t texture, LimbJoiner& joiner);
Color colour_of(const kernels::Limb& limb);

/// Hands over each segment of a scene as such a limb.
void stream_limbs(Scene& scene, const Looks& looks, const LimbJoiner::Sink& sink);

}  // namespace lsys
