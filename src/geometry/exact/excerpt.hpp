// Pieces of a figure as a word of their own. Plain commands put the turtle where each piece starts,
// so every route that draws or exports a figure serves an excerpt too.
#pragma once

#include "geometry/exact/figure_piece.hpp"
#include "word/growth.hpp"

namespace lsys {

/// What a Grammar and a WordGraph are made from. Each module has one parameter, its amount.
struct FigureExcerpt {
  std::vector<Command> letters;
  Word symbols;
  std::vector<double> amounts;
  Pieces<NodeId> children;
  std::vector<PiecePlace> places;
  LogSize size;
};

/// The pieces' places must be in the range of a double. Widths that the turtle sets are multiplied
/// by `width_factor`. The excerpt's turtle starts along x, with no width of its own.
FigureExcerpt make_excerpt(const ExactFigure& figure, std::span<const FigurePiece> pieces,
                           Wide width_factor);

}  // namespace lsys
