#include "readers/rule_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "grammar/expression.hpp"
#include "grammar/limits.hpp"
#include "readers/rule_syntax.hpp"

namespace lsys {
namespace {

constexpr std::string_view kDepthHeading = "maximum depth";

std::string heading_of(std::string_view line) {
  return ascii_lower(trim(line.substr(0, std::min<std::size_t>(line.find_first_of(":="), 40))));
}

std::string lines_for(const std::vector<Production>& rules) {
  std::map<std::string, int> uses;
  for (const Production& rule : rules) ++uses[rule.predecessor];
  std::string text;
  for (const Production& rule : rules)
    text += rule_as_text(rule, rule.weighted && (uses[rule.predecessor] > 1 || rule.weight != 1));
  return text;
}

std::string section_for(std::string_view heading, const RuleSet& set) {
  if (set.productions.empty()) return "";
  const std::string depth = set.depth == 1 ? "" : fmt::format("{}: {}\n", kDepthHeading, set.depth);
  return fmt::format("\n{}\n{}{}", heading, depth, lines_for(set.productions));
}

}  // namespace

bool is_heading(std::string_view line) {
  const std::string heading = heading_of(line);
  return heading == "decomposition" || heading == "homomorphism" || heading == kDepthHeading;
}

const Production* RuleList::read(const std::shared_ptr<const Document>& document, Passage line) {
  if (is_heading(line.text)) {
    document->locating(line.offset, [&] { read_heading(line); });
    return nullptr;
  }
  std::vector<Production>& rules =
      section_ != nullptr ? section_->productions : system_.productions;
  line = without_label(line);
  // With these turtles, ',' and ';' are commands or comments, so a rule ends only with its line.
  const bool is_single = system_.turtle == Turtle::cpfg || system_.turtle == Turtle::fractint;
  for (const Passage rule : is_single ? std::vector{line} : split_rules(line, system_.parametric))
    rules.push_back(read_rule(system_, source_, document, without_label(rule)));
  return &rules.back();
}

void RuleList::read_heading(Passage line) {
  const std::string heading = heading_of(line.text);
  const Passage value =
      trimmed(line, std::min(line.text.find_first_of(":="), line.text.size() - 1) + 1);
  if (heading == kDepthHeading) {
    if (section_ == nullptr)
      throw InputError("'maximum depth' goes under the line 'decomposition' or 'homomorphism'");
    section_->depth = checked_depth(evaluate_constant(value.text, value.offset, scope_of(system_)));
    return;
  }
  if (!value.text.empty() && !ascii_lower(value.text).ends_with("warnings"))
    throw TextFault(value.offset, "its rules go on the lines below it");
  section_ = heading == "decomposition" ? &system_.decomposition : &system_.homomorphism;
}

void RuleList::finish() {
  const Turtle turtle = system_.turtle;
  if (turtle == Turtle::all || turtle == Turtle::fractint) return;
  const std::array sets{&system_.productions, &system_.decomposition.productions,
                        &system_.homomorphism.productions};
  std::string named =
      system_.axiom + system_.draw.value_or("") + system_.move.value_or("") + system_.ignore;
  for (const auto* const rules : sets) {
    for (const Production& rule : *rules) named += rule.left + rule.predecessor + rule.right;
  }
  for (const char32_t nothing : {U'*', U'∗', U'ε', U'ϵ'}) {
    if (holds_symbol(named, nothing) || (nothing == '*' && turtle == Turtle::houdini)) continue;
    for (auto* const rules : sets) {
      for (Production& rule : *rules) {
        if (rule.successor == encode_utf8(nothing)) rule.successor.clear();
      }
    }
  }
}

std::string rules_as_text(const System& system) {
  return lines_for(system.productions) + section_for("decomposition", system.decomposition) +
         section_for("homomorphism", system.homomorphism);
}

}  // namespace lsys
