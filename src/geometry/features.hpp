// What a grammar asks of the turtle, which decides how its figure is made.
#pragma once

#include "grammar/grammar.hpp"

namespace lsys {

enum class TurtleRoute {
  plane,   ///< A scan of rigid motions with integer headings.
  space,   ///< A scan of affine maps of space, with widths and colours.
  serial,  ///< One thread, for commands that are not affine in the turtle's frame.
};

struct Features {
  explicit Features(const Grammar& grammar);

  bool is_3d;
  bool has_widths;
  bool has_colours;
  bool has_polygons;
  bool has_cuts;
  /// Whether all it does is a similarity of the plane, or a change of colour.
  bool is_similar;
  /// Whether every segment is one step long.
  bool has_unit_steps;
  TurtleRoute route;

  /// Whether its pictures need a depth buffer.
  bool is_solid() const { return is_3d || has_widths || has_polygons; }
};

}  // namespace lsys
