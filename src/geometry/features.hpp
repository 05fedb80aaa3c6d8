// What a grammar asks of the turtle.
#pragma once

#include "grammar/grammar.hpp"

namespace lsys {

struct Features {
  explicit Features(const Grammar& grammar, bool is_scattered = false);

  bool is_3d;
  bool has_branches;
  bool has_widths;
  bool has_colours;
  bool has_polygons;  ///< Or surfaces.
  bool has_smooth_limbs;
  bool has_cuts;
  bool changes_scale;             ///< Or mirrors.
  bool takes_parameters = false;  ///< Whether a parameter can be a length, an angle or the like.
  /// Whether each command acts alike wherever the turtle is.
  bool is_affine;
  /// Whether the commands that are not affine only turn the turtle, as `$` and tropism do.
  bool only_steers = true;
  /// Whether all it does is a similarity of the plane, or a change of colour.
  bool is_similar;
  /// Whether it only moves and turns in the plane.
  bool is_rigid;
  /// Whether every segment is one step long.
  bool has_unit_steps;

  /// Whether its pictures need a depth buffer.
  bool is_solid() const { return is_3d || has_widths || has_polygons; }
  /// Whether its segments need no widths, lengths or z to be measured.
  bool is_plain() const { return is_rigid && has_unit_steps && !takes_parameters; }
};

}  // namespace lsys
