#pragma once

#include "backends/bind/run_pass.hpp"
#include "backends/tree_passes.hpp"
#include "kernels/tree/grow.hpp"
#include "kernels/tree/walk.hpp"

namespace lsys {

template <class Device>
class BoundTreePasses final : public TreePasses {
 public:
  explicit BoundTreePasses(Device& device) : device_(device) {}

  DeviceSpan<const kernels::TreeGrowth> choose_firings(
      const kernels::TreeRound& round, Buffer<kernels::TreeGrowth>& storage) override {
    DeviceSpan<const kernels::TreeGrowth> before;
    run_pass(device_, Stage::expand, bytes_of(round.frontier.buds, round.tokens),
             [&] { before = kernels::choose_firings(device_, round, storage); });
    return before;
  }

  void fire_buds(const kernels::TreeRound& round, DeviceSpan<const kernels::TreeGrowth> before,
                 const kernels::NextFrontier& next) override {
    run_pass(device_, Stage::expand, bytes_of(round.frontier.buds, next.buds),
             [&] { kernels::fire_buds(device_, round, before, next); });
    device_.clock().count_tokens(Stage::expand, next.buds.size());
  }

  void sum_records(const kernels::Tree& tree, kernels::Interval nodes) override {
    run_pass(device_, Stage::scan, (nodes.end - nodes.begin) * sizeof(kernels::TreeNode),
             [&] { kernels::sum_records(device_, tree, nodes); });
    device_.clock().count_tokens(Stage::scan, nodes.end - nodes.begin);
  }

  void walk_branches(const kernels::TreeWalk& walk, const Arrays& output) override {
    std::visit(
        [&](const auto& arrays) {
          run_pass(device_, Stage::emit, walk.branches.empty() ? bytes_of(arrays.lines) : 0,
                   [&] { kernels::walk_branches(device_, walk, arrays); });
        },
        output);
  }

 private:
  Device& device_;
};

template <class Device>
std::unique_ptr<TreePasses> bind_tree_passes(Device& device) {
  return std::make_unique<BoundTreePasses<Device>>(device);
}

}  // namespace lsys
