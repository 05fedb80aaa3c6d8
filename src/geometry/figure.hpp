#pragma once

#include <cstddef>
#include <functional>

#include "geometry/features.hpp"
#include "geometry/plants.hpp"
#include "grammar/recorder.hpp"
#include "graph/headings.hpp"
#include "kernels/base/camera.hpp"
#include "kernels/turtle/space.hpp"
#include "word/derivation.hpp"

namespace lsys {

enum class TurtleRoute {
  plane,    ///< A scan of rigid motions with integer headings.
  space,    ///< A scan of affine maps of space, with widths and colours.
  steered,  ///< Branches side by side, for commands that are not affine in the turtle's frame.
  tree,     ///< A walk of the derivation tree, which needs no word.
};

/// How the turtle starts out in the world.
inline kernels::Axes<double> first_axes(const System& system) {
  const auto [cos, sin] = kernels::unit_vector(system.heading);
  return {{cos, sin, 0}, {0.0 - sin, cos, 0}};
}

inline constexpr kernels::Interval kAllSegments{0, SIZE_MAX};

class Bookmarks;

/// All that a trace of Content::both gives, on the host.
struct KeptRecords {
  std::vector<Segment3<double>> lines;
  std::vector<kernels::Attributes> attributes;
};

/// All that the turtle needs. Each block of the derivation must be balanced or a lone bracket, and
/// on the steered route a single symbol.
struct Figure {
  const Grammar& grammar;
  const Features& features;
  const Headings& headings;
  const Derivation& derivation;
  TurtleRoute turtle;
  Content content;
  /// Its axes are in steps, and the rest in world units. Perspective is for doubles only.
  kernels::Camera<double> camera;
  std::function<void(std::size_t)> emitted;  ///< Gets the size of each chunk that is done.
  Bookmarks* bookmarks = nullptr;            ///< If set, they choose the chunks that are walked.
  /// The segments wanted, whose bytes are the same in any window. Of polygons, those that have that
  /// many segments before them, for which the content must be `both`.
  kernels::Interval window = kAllSegments;
  bool counts_polygons = false;     ///< Whether the window counts those, for want of segments.
  kernels::Vector3 shift{0, 0, 0};  ///< It is taken from every point, in double.
  Plants plants{};
  Ancestry ancestry{};
  const KeptRecords* kept = nullptr;  ///< If set, a trace in doubles on a CPU may repeat them.
};

}  // namespace lsys
