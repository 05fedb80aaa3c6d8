// The passes of kernels/tree/, on whichever back end.
#pragma once

#include <variant>

#include "backends/engine.hpp"
#include "kernels/tree/branch.hpp"
#include "kernels/tree/frontier.hpp"

namespace lsys {

class TreePasses {
 public:
  template <class... Lines>
  using ArraysOf = std::variant<kernels::SegmentArrays<Lines>...>;
  using Arrays = ArraysOf<Segment<float>, Segment<double>, Segment3<float>, Segment3<double>>;

  virtual ~TreePasses() = default;
  virtual DeviceSpan<const kernels::TreeGrowth> choose_firings(
      const kernels::TreeRound& round, Buffer<kernels::TreeGrowth>& storage) = 0;
  virtual void fire_buds(const kernels::TreeRound& round,
                         DeviceSpan<const kernels::TreeGrowth> before,
                         const kernels::NextFrontier& next) = 0;
  virtual void sum_records(const kernels::Tree& tree, kernels::Interval nodes) = 0;
  virtual void walk_branches(const kernels::TreeWalk& walk, const Arrays& output) = 0;
};

}  // namespace lsys
