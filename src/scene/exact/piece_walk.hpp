// The exact walk: from the root of the graph down to the pieces of the figure that lie in a sight
// and in a range of segments. See docs/architecture.md.
#pragma once

#include "scene/exact/figure_piece.hpp"

namespace lsys {

struct PieceQuery {
  Sight sight{};  ///< By default it takes in everything.
  std::optional<SegmentRange> range{};
  /// With more than this many found, it leaves out the rest: the farthest, or in a flat figure
  /// those drawn first.
  std::size_t most = SIZE_MAX;
  /// Whether one of the occurrences that draw the same may stand for all.
  bool merges_repeats = false;
  bool wants_addresses = false;
};

struct FoundPieces {
  std::vector<FigurePiece> pieces;  ///< In the order of the word.
  std::vector<Address> addresses;   ///< By piece, if wanted.
  bool is_whole = true;             ///< False if it left any out.
};

/// Throws TooIntricate.
FoundPieces find_pieces(ExactFigure& figure, const PieceQuery& query);

}  // namespace lsys
