// Select rules: in, modules with their parameters; out, a token for each, naming the rule that
// applies. A lookup decides most. The rest try their rules in order, in batches of one symbol.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/base/random.hpp"
#include "kernels/rewrite/look_up_rules.hpp"
#include "kernels/rewrite/rule_matcher.hpp"

namespace lsys::kernels {

template <std::size_t kLanes, class Word = Modules>
struct TryRules {
  Tiling tiling;
  RuleTable table;
  Word word;
  Round round;
  DeviceSpan<Token> tokens;

  LSYS_DEVICE void operator()(std::size_t tile) const { in(tiling[tile]); }

  LSYS_DEVICE void in(Interval tile) const {
    in_batches<kLanes>(
        tile,
        [word = word, tokens = tokens](std::size_t i, std::uint32_t& /*note*/) {
          return key_if(tokens[i] == kUndecided, word.symbol_at(i));
        },
        [&](const Batch<kLanes>& batch) { select(batch); });
  }

  LSYS_DEVICE void give(const Batch<kLanes>& batch, LaneSet lanes, std::uint32_t token) const {
    for_each_lane<kLanes>(lanes, [&](std::size_t lane) {
      tokens[batch.positions[lane]] = static_cast<Token>(token);
    });
  }

  LSYS_DEVICE void select(const Batch<kLanes>& batch) const {
    const Piece candidates = table.rules_of[batch.key];
    const std::uint32_t end = candidates.first + candidates.length;
    RuleMatcher<kLanes, Word> matcher(table, word, round, batch);
    LaneSet open = batch.filled();
    LaneSet has_drawn = 0;
    for (std::uint32_t rule = candidates.first; rule < end && open != 0; ++rule) {
      const bool is_weighted = table.rules[rule].weight != 0;
      const LaneSet matched = matcher.matching(rule, is_weighted ? open & ~has_drawn : open);
      open ^= matched;
      if (!is_weighted) {
        give(batch, matched, rule);
      } else if (matched != 0) {
        has_drawn |= matched;
        open |= draw_lots(matcher, batch, matched, rule, end);
      }
    }
    give(batch, open, batch.key);
  }

  /// Among the first match and the weighted matches of its rank, by the same cuts as `choose`.
  /// Returns the lanes that drew none.
  LSYS_DEVICE LaneSet draw_lots(RuleMatcher<kLanes, Word>& matcher, const Batch<kLanes>& batch,
                                LaneSet open, std::uint32_t first, std::uint32_t end) const {
    Numbers<kLanes> total{};
    Numbers<kLanes> so_far{};
    // First it sums the weights, and then it picks.
    for (int picks = 0; picks < 2; ++picks) {
      for (std::uint32_t token = first; token < end && open != 0; ++token) {
        const Rule& rule = table.rules[token];
        if (rule.weight == 0 || rule.rank != table.rules[first].rank) continue;
        const bool is_known = token == first && rule.odds.length == 0;
        const LaneSet rivals = is_known ? open : matcher.matching(token, open);
        Numbers<kLanes> weights{};
        matcher.weigh(token, rivals, weights);
        for_each_lane<kLanes>(rivals, [&](std::size_t lane) {
          if (!(weights[lane] > 0)) return;
          (picks == 0 ? total : so_far)[lane] += weights[lane];
          if (picks == 0 || random_bits(matcher.state_of(lane)) >
                                cut_at(so_far[lane], std::max(total[lane], table.least_total)))
            return;
          tokens[batch.positions[lane]] = static_cast<Token>(token);
          open ^= 1U << lane;
        });
      }
    }
    return open;
  }
};

template <class Backend>
void select_rules(Backend& backend, const RuleTable& table, const Modules& word, const Round& round,
                  DeviceSpan<Token> tokens) {
  look_up_rules(backend,
                {word.symbols, word.nesting, word.shortcuts, table.ignored, table.first_plain},
                table.lookup, tokens);
  if (table.lookup.are_complete) return;
  const Tiling tiling{tokens.size(), backend.sizes().read_tile};
  backend.for_each(tiling.tiles(), 4 * tiling.size,
                   TryRules<kLanesOf<Backend>>{tiling, table, word, round, tokens});
}

}  // namespace lsys::kernels
