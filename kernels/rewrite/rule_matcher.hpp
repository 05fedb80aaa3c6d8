// Trying a rule on a batch of modules.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/base/atomics.hpp"
#include "kernels/base/lanes.hpp"
#include "kernels/base/random.hpp"
#include "kernels/rewrite/bytecode.hpp"
#include "kernels/rewrite/neighbours.hpp"

namespace lsys::kernels {

/// Remembers where the contexts of the latest rule matched. Only a Word that is Modules has any.
template <std::size_t kLanes, class Word = Modules>
class RuleMatcher {
 public:
  LSYS_DEVICE RuleMatcher(const RuleTable& table, const Word& word, const Round& round,
                          const Batch<kLanes>& batch)
      : table_(table), word_(word), round_(round) {
    captures_[0] = batch.positions;
  }

  /// Those of the `candidates` that have the context of the rule with that token.
  LSYS_DEVICE LaneSet with_context(std::uint32_t token, LaneSet candidates) {
    if constexpr (std::is_same_v<Word, Modules>) {
      const Rule& rule = table_.rules[token];
      if (!rule.has_context()) return candidates;
      // A lane that does not match still runs programs, so it too needs modules to read.
      if (kLanes > 1 && word_.stride > 0) {
        for (std::size_t module = 1; module < kMostCaptures; ++module)
          captures_[module] = captures_[0];
      }
      for_each_lane<kLanes>(candidates, [&](std::size_t lane) {
        if (!has_context(rule, lane)) candidates ^= 1U << lane;
      });
    }
    return candidates;
  }

  /// Those that also meet its condition.
  LSYS_DEVICE LaneSet matching(std::uint32_t token, LaneSet candidates) {
    candidates = with_context(token, candidates);
    const Piece condition = table_.rules[token].condition;
    if (condition.length == 0 || candidates == 0) return candidates;
    Numbers<kLanes> truth{};
    run(condition, truth, [](std::uint32_t /*target*/) {});
    check(truth, candidates, token);
    return candidates & lanes_where<kLanes>([&](std::size_t lane) { return truth[lane] != 0; });
  }

  /// For `lanes` that have just matched the rule.
  LSYS_DEVICE void weigh(std::uint32_t token, LaneSet lanes, Numbers<kLanes>& weights) {
    const Rule& rule = table_.rules[token];
    set_lanes(weights, [&](std::size_t /*lane*/) { return rule.weight; });
    if (rule.odds.length == 0 || lanes == 0) return;
    run(rule.odds, weights, [](std::uint32_t /*target*/) {});
    check(weights, lanes, token);
  }

  template <class Store>
  LSYS_DEVICE void run(Piece program, Numbers<kLanes>& value, const Store& store) {
    const auto read = [&, word = word_](std::size_t module, std::size_t index, std::size_t lane) {
      return word.parameter(captures_[module][lane], index);
    };
    const auto draw = [&](const Instruction& step, std::size_t lane) {
      return random_share(state_of(lane), step.target);
    };
    const auto ask = [&](const Instruction& step, std::size_t lane) {
      return step.operand == Operand::of_plant ? word_.constant(captures_[0][lane], step.index)
                                               : round_.generation;
    };
    run_program(table_.code.slice(program.first, program.length), value, slots_, read, draw, ask,
                store);
  }

  LSYS_DEVICE std::uint64_t state_of(std::size_t lane) const {
    return word_.state_of(captures_[0][lane], table_, round_);
  }

  /// Blames the rule if one of the `lanes` is not finite.
  LSYS_DEVICE void check(const Numbers<kLanes>& results, LaneSet lanes, std::uint32_t token) const {
    const auto is_lost = [&](std::size_t lane) { return !(results[lane] * 0 == 0); };
    if ((lanes & lanes_where<kLanes>(is_lost)) != 0) atomic_max(table_.fault[0], token);
  }

 private:
  LSYS_DEVICE bool has_context(const Rule& rule, std::size_t lane) {
    const Neighbours neighbours{word_.symbols, word_.nesting, word_.shortcuts, table_.ignored,
                                table_.first_plain};
    const auto take = [&](PatternItem wanted, std::uint32_t at) {
      if (at == kNowhere || word_.symbols[at] != wanted.symbol) return false;
      if (wanted.capture != 0) captures_[wanted.capture][lane] = at;
      return true;
    };
    std::uint32_t at = captures_[0][lane];
    for (std::uint32_t i = 0; i < rule.left.length; ++i) {
      at = neighbours.before(at);
      if (!take(table_.patterns[rule.left.first + i], at)) return false;
    }
    at = captures_[0][lane];
    for (std::uint32_t i = 0; i < rule.right.length; ++i) {
      const PatternItem wanted = table_.patterns[rule.right.first + i];
      at = neighbours.after(at, wanted.symbol);
      if (!take(wanted, at)) return false;
    }
    return true;
  }

  const RuleTable& table_;
  const Word& word_;
  const Round& round_;
  std::array<std::array<std::uint32_t, kLanes>, kMostCaptures> captures_;
  Slots<kLanes> slots_;  // One for all its programs, to keep a GPU's stack small.
};

}  // namespace lsys::kernels
