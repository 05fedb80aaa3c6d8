#pragma once

#include <vector>

#include "scene/exact/figure_piece.hpp"

namespace lsys {

/// Follows the children of one node, and outlines the polygons that are whole in the node but in
/// none of its children. It opens descendants only where those have a say.
class LongPolygons {
 public:
  explicit LongPolygons(ExactFigure& figure) : figure_(figure) {}

  /// Takes the next child, which is entered with `pose` after `segments_before` segments. Returns
  /// the polygons that it closes. Throws TooLongAWay for an outline of too many corners.
  std::vector<FigurePiece> add(NodeId child, const LongPose& pose,
                               const mpz_class& segments_before);

 private:
  struct OpenPolygon {
    std::vector<LongPoint> corners;
    std::size_t child;  ///< Which of the calls of `add` opened it.
  };

  struct Entered {
    NodeId node;
    LongPose pose;
    mpz_class segments_before;
  };

  void follow(const Entered& one);
  void close(const LongPose& pose, const mpz_class& before);

  ExactFigure& figure_;
  std::vector<OpenPolygon> open_;
  std::vector<Entered> ahead_;  // The next in the word is last.
  std::vector<FigurePiece> closed_;
  std::size_t children_ = 0;
  std::size_t work_ = 0;
};

}  // namespace lsys
