// The buds of a tree, as rules read them.
#pragma once

#include "kernels/base/random.hpp"
#include "kernels/rewrite/rules.hpp"
#include "kernels/tree/tree.hpp"

namespace lsys::kernels {

struct Frontier {
  DeviceSpan<const Bud> buds;
  DeviceSpan<const double> values;
  // By plant.
  DeviceSpan<const std::uint64_t> seeds;
  DeviceSpan<const std::uint32_t> starts;  ///< The index of its first module.
  DeviceSpan<const double> constants;      ///< All of the first, then all of the second, and so on.
  RoundName round;

  LSYS_DEVICE Token symbol_at(std::size_t bud) const { return buds[bud].symbol; }
  LSYS_DEVICE double parameter(std::size_t bud, std::size_t index) const {
    return values[buds[bud].values + index];
  }
  LSYS_DEVICE double constant(std::size_t bud, std::size_t index) const {
    return constants[index * starts.size() + buds[bud].plant];
  }
  LSYS_DEVICE std::uint64_t seed_of(std::size_t bud) const { return seeds[buds[bud].plant]; }
  /// In its own plant's word.
  LSYS_DEVICE std::uint64_t index_of(std::size_t bud, const Round& common) const {
    return common.first_index + (buds[bud].index - starts[buds[bud].plant]);
  }
  LSYS_DEVICE std::uint64_t state_of(std::size_t bud, const RuleTable& /*table*/,
                                     const Round& common) const {
    return random_state(round.key(seed_of(bud)), index_of(bud, common));
  }
};

/// One step of a tree's growth.
struct TreeRound {
  RuleTable table;
  Round round;
  Frontier frontier;
  std::uint8_t phase;  ///< A bud with no rule in it or later leaves the frontier.
  std::uint8_t
      sleep;  ///< Its bit for Bud::asleep_in, or 0 if a rule may match a bud that it has failed.
  DeviceSpan<const Template> templates;  ///< By token.
  DeviceSpan<const BudTemplate> bud_templates;
  DeviceSpan<const Instruction> code;
  DeviceSpan<Token> tokens;  ///< By bud: its rule, or its own symbol if it has none.
};

/// Where a step writes. `sizes` are the tree's before it.
struct NextFrontier {
  Tree tree;
  TreeGrowth sizes;
  DeviceSpan<Bud> buds;
  DeviceSpan<std::uint32_t> starts;
};

}  // namespace lsys::kernels
