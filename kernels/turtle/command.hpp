// What a symbol tells the turtle. The readers make these, and the passes obey them.
#pragma once

#include <cstdint>

namespace lsys::kernels {

/// Lengths are in steps, and angles in degrees.
enum class Action : std::uint8_t {
  none,
  draw,
  move,
  turn,   ///< H toward L.
  pitch,  ///< H toward -U.
  roll,   ///< L toward U.
  scale,  ///< Multiplies all later lengths.
  mirror,
  narrow,  ///< Multiplies the width.
  set_width,
  add_colour,
  set_colour,
  open_polygon,
  mark_vertex,
  close_polygon,
  cut,
  // The rest are not affine in the turtle's own frame.
  level,
  turn_unmirrored,
  draw_second,
  move_second,
  turn_second,
  bend,  ///< Toward -y.
  set_scale,
  scale_angle,  ///< Multiplies all later turns that follow the angle.
  add_width,    ///< In steps if the width is, and else in pens.
  set_pens,     ///< Sets the width, as a multiple of the picture's line width.
};

struct Command {
  Action action = Action::none;
  bool takes_parameter = false;  ///< If so, the symbol's first parameter multiplies `amount`.
  bool follows_angle = false;    ///< Whether `amount` comes from the system's angle.
  bool marks_corner = false;     ///< Whether the place where it ends is a corner of a polygon.
  /// Between generations, how much there is of a segment's bend by tropism, a `$` or a corner.
  float share = 1;
  double amount = 0;
};

inline constexpr int kColours = 16;

/// A colour index from kColours on keeps only its remainder, and that it has run past the end.
inline constexpr int kColourIndices = 2 * kColours;

}  // namespace lsys::kernels
