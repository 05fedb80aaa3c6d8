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
  tag,          ///< Leaves a record of its `tag`, which says what the corners before it stand for.
  hold_number,  ///< Takes the place of the width, so that the next record carries it.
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
  // cpfg's tropisms. The `tag` of the first two is the number of one.
  set_elasticity,
  add_elasticity,
  pull_before,  ///< What they do before a move.
  pull_after,
  keep_up,     ///< Notes U, as after a segment.
  restore_up,  ///< Undoes the rolls since then.
};

struct Command {
  Action action = Action::none;
  bool takes_parameter = false;    ///< If so, the symbol's first parameter multiplies `amount`.
  bool follows_angle : 1 = false;  ///< Whether `amount` comes from the system's angle.
  bool marks_corner : 1 = false;   ///< Whether the place where it ends is a corner of a polygon.
  std::uint8_t tag = 0;            ///< What it acts on. For a change of colour, its ColourRange.
  /// Between generations, how much there is of a segment's bend by tropism, a `$` or a corner.
  float share = 1;
  double amount = 0;
};

inline constexpr int kMostPulls = 4;  ///< Of cpfg's tropisms.

inline constexpr int kColours = 16;  ///< Of a short palette.
inline constexpr int kColourIndices = 256;
/// The indices from here on are left for the mean colours of textures.
inline constexpr int kBlendedColours = 192;

/// What becomes of a colour index that runs past the end of the palette.
enum class ColourRange : std::uint8_t {
  short_palette,  ///< It keeps its remainder by kColours, and adds kColours to say that it has.
  wrapping,       ///< It keeps its remainder by kColourIndices.
  holding,        ///< It stays below kColourIndices.
  blending,       ///< It stays below kBlendedColours.
};

}  // namespace lsys::kernels
