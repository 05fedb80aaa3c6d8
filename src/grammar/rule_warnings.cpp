#include "grammar/rule_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "grammar/source_map.hpp"

namespace lsys {
namespace {

constexpr std::size_t kMostReviewWarnings = 10;

bool always_matches(const Alternative& rule) {
  return !rule.has_context() && rule.condition.empty();
}

/// Whether `earlier` takes every module that `later` could.
bool shadows(const Alternative& earlier, const Alternative& later) {
  const bool share_a_choice = earlier.weight > 0 && later.weight > 0;
  return earlier.phase == later.phase && !earlier.is_fickle && earlier.condition.empty() &&
         !share_a_choice &&
         (always_matches(earlier) || (earlier.left == later.left && earlier.right == later.right));
}

bool looks_like_a_weight(std::string_view text) {
  const double value = parse_number(text).value_or(0);
  return value > 0 && value < 1;
}

std::string why_it_never_fires(const Production& rule) {
  if (rule.weighted && rule.weight == 0) return "this successor has weight 0, so it can never fire";
  const std::string_view successor = trim(rule.successor);
  const auto held_last = [](std::string_view text) {
    const std::size_t open = text.rfind('(');
    return open != std::string_view::npos && text.ends_with(')')
               ? text.substr(open + 1, text.size() - open - 2)
               : "";
  };
  for (const std::string_view text :
       {held_last(rule.predecessor), held_last(successor),
        successor.substr(0, successor.find_first_not_of("0123456789."))}) {
    if (looks_like_a_weight(text)) return "this can never fire; " + advice_on_weight(text);
  }
  return "this can never fire: the symbol never appears, or an earlier rule always wins";
}

}  // namespace

void warn_about_rules(const Grammar& grammar, const WarningSink& warn) {
  // cpfg's models keep spare rules, and give weights as they please.
  if (!warn || grammar.system.turtle == Turtle::cpfg) return;
  std::size_t warnings = 0;
  const auto remark = [&](std::size_t production, const std::string& text) {
    if (++warnings > kMostReviewWarnings) return;
    const Production& rule = grammar.productions[production];
    warn(SourceMap::point_at(grammar.system, rule.predecessor, rule.successor, 0, text));
  };

  std::set<std::size_t> can_fire;
  for (const Letter& letter : grammar.letters) {
    std::vector<const Alternative*> blockers;
    double total = 0;
    bool is_one_choice = true;
    for (const Alternative& rule : letter.alternatives) {
      total += rule.weight;
      is_one_choice &= always_matches(rule) && rule.weight > 0 && !rule.is_fickle &&
                       rule.phase == letter.alternatives[0].phase;
      if (!rule.production) continue;
      if (std::none_of(blockers.begin(), blockers.end(),
                       [&](const auto* one) { return shadows(*one, rule); })) {
        can_fire.insert(*rule.production);
      }
      if (blockers.size() < 100) blockers.push_back(&rule);
    }
    if (!is_one_choice || std::abs(total - 1) <= 0.05) continue;
    if (letter.alternatives.size() > 1) {
      remark(*letter.alternatives[0].production,
             fmt::format("the weights sum to {:.6g}, and are scaled to sum to 1", total));
    } else if (total < 1) {
      remark(*letter.alternatives[0].production,
             "a weight with no rival always wins. Add a rule for the other case, or use --turtle "
             "houdini, "
             "where it is a probability");
    }
  }
  const System& system = grammar.system;
  const std::size_t written =
      std::min(grammar.productions.size(), system.productions.size() +
                                               system.decomposition.productions.size() +
                                               system.homomorphism.productions.size());
  for (std::size_t production = 0; production < written; ++production) {
    const Production& rule = grammar.productions[production];
    if (looks_like_a_weight(rule.condition))
      remark(production, "this condition always holds; " + advice_on_weight(rule.condition));
    if (can_fire.contains(production)) continue;
    remark(production, why_it_never_fires(rule));
  }
}

}  // namespace lsys
