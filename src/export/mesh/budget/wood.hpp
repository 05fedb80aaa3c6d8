#pragma once

#include "export/mesh/budget/fragment.hpp"
#include "export/mesh/limb_mesh.hpp"

namespace lsys {

/// A figure's segments, as chains in which each is the heir of the last.
class Wood {
 public:
  Wood(Scene& scene, const Looks& looks);

  double area() const { return area_; }
  /// Chains lose joints and sides until they stray by some tolerance, and small ones are thinned.
  std::vector<Fragment> within(std::uint64_t triangles) const;

 private:
  struct Link {
    Rod rod;
    std::int64_t heir;
    std::uint8_t texture;
    bool is_heir = false;
  };
  struct Chain {
    std::size_t first;
    double area;
  };

  /// Returns false once it has more than `most` triangles.
  bool make(double tolerance, std::uint64_t most, std::vector<Fragment>& fragments) const;
  std::vector<Link> straightened(const Chain& chain, double tolerance) const;

  Scene& scene_;
  const Looks& looks_;
  std::vector<Link> links_;  // By segment.
  std::vector<Chain> chains_;
  double area_ = 0;
};

}  // namespace lsys
