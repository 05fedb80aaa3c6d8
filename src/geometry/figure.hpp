#pragma once

#include <cstddef>
#include <functional>

#include "geometry/features.hpp"
#include "graph/headings.hpp"
#include "kernels/turtle/space.hpp"
#include "word/derivation.hpp"

namespace lsys {

enum class TurtleRoute {
  plane,   ///< A scan of rigid motions with integer headings.
  space,   ///< A scan of affine maps of space, with widths and colours.
  serial,  ///< One thread, for commands that are not affine in the turtle's frame.
};

enum class Content {
  lines,
  corners,  ///< Of polygons, in word order: see kernels::Corner.
};

/// All that the turtle needs. Each block of the derivation must be balanced or a lone bracket, and
/// on the serial route a single symbol.
struct Figure {
  const Grammar& grammar;
  const Features& features;
  const Headings& headings;
  const Derivation& derivation;
  TurtleRoute turtle;
  Content content;
  kernels::Axes<double> camera;              ///< From the world to the output, in steps.
  std::function<void(std::size_t)> emitted;  ///< Gets the size of each chunk that is done.

  /// The turtle's first state in the world.
  kernels::Space::Transform origin() const {
    const auto [cos, sin] = headings.forward();
    return {{{cos, sin, 0}, {0.0 - sin, cos, 0}}, -1, {}};
  }
};

/// Decides what a command of the general turtle leaves in the output.
class Recorder {
 public:
  explicit Recorder(const Figure& figure)
      : content_(figure.content), moves_mark_(!figure.grammar.uses({Action::mark_vertex})) {}

  /// Calls `record(corner)` for each record, which runs from the turtle's position before the
  /// command to that after it.
  template <class Record>
  void operator()(Action action, const Record& record) const {
    using kernels::Corner;
    if (content_ == Content::lines) {
      if (action == Action::draw || action == Action::draw_second) record(Corner::none);
      return;
    }
    if (action == Action::open_polygon) record(Corner::opens);
    if (action == Action::close_polygon) record(Corner::closes);
    // The book's earlier figures have no '.', and outline a polygon with moves instead.
    const bool outlines =
        action == Action::open_polygon || action == Action::draw || action == Action::move;
    if (action == Action::mark_vertex || (moves_mark_ && outlines)) record(Corner::marks);
  }

 private:
  Content content_;
  bool moves_mark_;
};

}  // namespace lsys
