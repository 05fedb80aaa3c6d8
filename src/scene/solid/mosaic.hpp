// Stand-ins are drawn as if they covered points independently. Pieces that lie side by side in a
// plane do not: their ellipses overlap where they do not, so together they cover too little. This
// draws such a mosaic's ellipses on a small grid, to find what makes up for that.
#pragma once

#include <span>
#include <vector>

#include "scene/solid/moments.hpp"

namespace lsys {

class Mosaic {
 public:
  /// `whole` must be plane, and its pieces must not overlap.
  Mosaic(const Moments& whole, std::span<const Moments> pieces, bool is_flat);

  /// Whether the pieces leave no gap, around most of their area.
  bool is_packed() const;
  /// The factor on what each stand-in covers, at which together they cover the pieces' area.
  float gain() const;

 private:
  /// In cells of the grid. It is where the inverse of its matrix is below 1.
  struct Ellipse {
    float x, y, xx, xy, yy;
    float density;
  };

  /// Calls `visit(cell, square)` for the cells of an ellipse whose area is multiplied by `growth`.
  /// `square` rises from 0 at its centre to 1 at its rim.
  template <class Visit>
  static void for_each_cell(const Ellipse& ellipse, float growth, const Visit& visit);

  std::vector<Ellipse> ellipses_;
};

}  // namespace lsys
