// Pieces of a figure as a word of their own. Plain commands put the turtle where each piece starts,
// so every route that draws or exports a figure serves an excerpt too.
#pragma once

#include "graph/command_word.hpp"
#include "scene/exact/figure_piece.hpp"

namespace lsys {

/// The pieces' places must be in the range of a double. Widths that the turtle sets are multiplied
/// by `width_factor`. The excerpt's turtle starts along x, with no width of its own.
CommandWord make_excerpt(const ExactFigure& figure, std::span<const FigurePiece> pieces,
                         Wide width_factor);

}  // namespace lsys
