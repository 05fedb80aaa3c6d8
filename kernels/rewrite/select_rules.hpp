// Select rules: in, modules with their parameters; out, a token for each, naming the rule that
// applies. A lookup decides most. The rest try their rules in order, in batches of one symbol.
#pragma once

#include <cstdint>

#include "kernels/base/random.hpp"
#include "kernels/rewrite/look_up_rules.hpp"
#include "kernels/rewrite/rule_matcher.hpp"

namespace lsys::kernels {

template <std::size_t kLanes>
struct TryRules {
  Tiling tiling;
  RuleTable table;
  Modules word;
  std::uint64_t key;
  std::uint64_t first_index;
  DeviceSpan<Token> tokens;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    in_batches<kLanes>(
        tiling[tile],
        [symbols = word.symbols, tokens = tokens](std::size_t i, std::uint32_t& /*note*/) {
          return key_if(tokens[i] == kUndecided, symbols[i]);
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
    RuleMatcher<kLanes> matcher(table, word, batch);
    LaneSet open = batch.filled();
    for (std::uint32_t rule = candidates.first; rule < end && open != 0; ++rule) {
      const LaneSet matched = matcher.matching(rule, open);
      open ^= matched;
      if (table.rules[rule].weight == 0) {
        give(batch, matched, rule);
      } else if (matched != 0) {
        draw_lots(matcher, batch, matched, rule, end);
      }
    }
    give(batch, open, batch.key);
  }

  LSYS_DEVICE std::uint32_t bits_for(std::uint32_t symbol, std::uint32_t module) const {
    if (table.variants == 0) return random_bits(random_state(key, first_index + module));
    return random_bits(
        random_state(variant_key(key, table.names[symbol], word.variant_of(module)), 0));
  }

  /// Among the first match and the weighted matches of its kind, by the same cuts as `choose`.
  LSYS_DEVICE void draw_lots(RuleMatcher<kLanes>& matcher, const Batch<kLanes>& batch, LaneSet open,
                             std::uint32_t first, std::uint32_t end) const {
    const auto for_each_rival = [&](const auto& visit) {
      for (std::uint32_t token = first; token < end && open != 0; ++token) {
        const Rule& rule = table.rules[token];
        if (rule.weight == 0 || rule.has_context() != table.rules[first].has_context()) continue;
        for_each_lane<kLanes>(token == first ? open : matcher.matching(token, open),
                              [&](std::size_t lane) { visit(lane, token, rule.weight); });
      }
    };
    Numbers<kLanes> total{};
    for_each_rival(
        [&](std::size_t lane, std::uint32_t /*token*/, double weight) { total[lane] += weight; });
    Numbers<kLanes> so_far{};
    for_each_rival([&](std::size_t lane, std::uint32_t token, double weight) {
      const std::uint32_t bits = bits_for(batch.key, batch.positions[lane]);
      if (bits > cut_at(so_far[lane] += weight, total[lane])) return;
      tokens[batch.positions[lane]] = static_cast<Token>(token);
      open ^= 1U << lane;
    });
  }
};

/// `first_index` is the index of the word's first module in its generation.
template <class Backend>
void select_rules(Backend& backend, const RuleTable& table, const Modules& word, std::uint64_t key,
                  std::uint64_t first_index, DeviceSpan<Token> tokens) {
  look_up_rules(backend, {word.symbols, word.nesting, word.shortcuts, table.ignored}, table.lookup,
                tokens);
  if (table.lookup.are_complete) return;
  const Tiling tiling{tokens.size(), backend.sizes().read_tile};
  backend.for_each(tiling.tiles(), 4 * tiling.size,
                   TryRules<kLanesOf<Backend>>{tiling, table, word, key, first_index, tokens});
}

}  // namespace lsys::kernels
