// The survivors of a thinned crowd are clumps, and the background would show between them. So where
// the whole crowd would be opaque, squares of its colours are put behind them.
#pragma once

#include <vector>

#include "scene/solid/crowd.hpp"

namespace lsys {

class Backing {
 public:
  /// The tables and the buffer must outlive it.
  Backing(const SceneTables& tables, const kernels::GBuffer& buffer);

  /// Notes where a level of the crowd is opaque. Its members lie about `spacing` samples apart.
  void note(const Crowd& crowd, double spacing);
  bool is_empty() const { return squares_.empty(); }

  /// The triangles of the squares that have opaque ones all around, each only once.
  std::vector<kernels::Instance3<double>> take();

 private:
  struct Square {
    kernels::Lineage lineage;  // Of a point in it.
    double z = HUGE_VAL;       // The farthest at which it is opaque.
    bool has_member = false;
    bool is_taken = false;
  };

  /// Makes the squares opaque that lie within `radius` of them from its middle.
  void cover(const Seen& seen, double radius);
  /// The farthest opaque square around one, if there is one toward each of its corners.
  const Square* surrounding(std::size_t at) const;

  const SceneTables& tables_;
  const kernels::GBuffer& buffer_;
  double side_;
  std::size_t columns_;
  std::size_t rows_;
  std::vector<Square> squares_;
};

}  // namespace lsys
