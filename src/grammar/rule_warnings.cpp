#include "grammar/rule_warnings.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "grammar/source_map.hpp"

namespace lsys {
namespace {

constexpr std::size_t kMostReviewWarnings = 10;

bool always_matches(const Alternative& rule) {
  return rule.left.empty() && rule.right.empty() && rule.condition.empty();
}

/// Whether `earlier` takes every module that `later` could.
bool shadows(const Alternative& earlier, const Alternative& later) {
  const bool share_a_choice = earlier.weight > 0 && later.weight > 0;
  return earlier.condition.empty() && !share_a_choice &&
         (always_matches(earlier) || (earlier.left == later.left && earlier.right == later.right));
}

}  // namespace

void warn_about_rules(const Grammar& grammar, const WarningSink& warn) {
  if (!warn) return;
  std::size_t warnings = 0;
  const auto remark = [&](std::size_t production, const std::string& text) {
    if (++warnings > kMostReviewWarnings) return;
    const Production& rule = grammar.system.productions[production];
    warn(SourceMap::point_at(grammar.system, rule.predecessor, rule.successor, 0, text));
  };

  std::set<std::size_t> can_fire;
  for (const Letter& letter : grammar.letters) {
    std::vector<const Alternative*> blockers;
    double total = 0;
    bool is_one_choice = letter.alternatives.size() > 1;
    for (const Alternative& rule : letter.alternatives) {
      total += rule.weight;
      is_one_choice &= always_matches(rule) && rule.weight > 0;
      if (!rule.production) continue;
      if (std::none_of(blockers.begin(), blockers.end(),
                       [&](const auto* one) { return shadows(*one, rule); })) {
        can_fire.insert(*rule.production);
      }
      if (blockers.size() < 100) blockers.push_back(&rule);
    }
    if (is_one_choice && std::abs(total - 1) > 0.05) {
      remark(*letter.alternatives[0].production,
             fmt::format("the weights sum to {:.6g}, and are scaled to sum to 1", total));
    }
  }
  for (std::size_t production = 0; production < grammar.system.productions.size(); ++production) {
    const Production& rule = grammar.system.productions[production];
    if (can_fire.contains(production)) continue;
    remark(production,
           rule.weighted && rule.weight == 0
               ? "this successor has weight 0, so it can never fire"
               : "this can never fire: the symbol never appears, or an earlier rule always wins");
  }
}

}  // namespace lsys
