#include "grammar/grammar.hpp"

#include <gmock/gmock.h>

#include "readers/inline_rules.hpp"
#include "support/jobs.hpp"

namespace lsys::test {
namespace {

using testing::HasSubstr;

/// A letter per symbol of the axiom: D draws, m moves, and '.' does neither.
std::string actions_of(const System& system) {
  const Grammar grammar(system);
  std::string actions;
  for (const Symbol symbol : grammar.axiom) {
    const Action action = grammar.letters[symbol].command.action;
    actions += action == Action::draw ? 'D' : action == Action::move ? 'm' : '.';
  }
  return actions;
}

TEST(Turtles, PresetsDecideWhatDraws) {
  const std::string axiom = "F G f X F_l f_R Ω ω 1 + |";
  EXPECT_EQ(actions_of({.axiom = axiom, .turtle = Turtle::all}), "DDDDDDDDD.D");
  EXPECT_EQ(actions_of({.axiom = axiom, .turtle = Turtle::abop}), "DDm.Dm.....");
  EXPECT_EQ(actions_of({.axiom = axiom, .turtle = Turtle::letter_case}), "DDmDDmDm...");
}

TEST(Turtles, DrawAndMoveReplaceThePresetsSets) {
  EXPECT_EQ(actions_of({.axiom = "FfA A_1", .turtle = Turtle::abop, .draw = "A"}), ".mDD");
  EXPECT_EQ(actions_of({.axiom = "FfG", .turtle = Turtle::abop, .move = "G"}), "D.m");
  EXPECT_EQ(actions_of({.axiom = "F_lF_rX", .draw = "F_l", .move = "F"}), "Dm.");
  EXPECT_THAT(refusal_of([] { actions_of({.draw = "A", .move = "A"}); }), HasSubstr("'draw' too"));
  EXPECT_THAT(refusal_of([] { actions_of({.draw = "+"}); }), HasSubstr("turtle command"));
}

TEST(Symbols, ASubscriptMakesADifferentSymbol) {
  const System system{
      .axiom = "F F_l F_ l _ 1_2 F_", .productions = {{"F_l", "a"}, {"F", "b"}}, .iterations = 1};
  EXPECT_EQ(word_of(system), "baa_1_2b_");
}

TEST(Symbols, ATypesetMinusTurns) { EXPECT_EQ(word_of({.axiom = "F−F–F\u00A0F"}), "F-F-FF"); }

TEST(InlineRules, TakeEachArrow) {
  for (const char* rule : {"F=-F", "F->-F", "F --> -F", "F=>-F", " F → −F : 2"}) {
    System system{.axiom = "F", .productions = {{"F", "old"}}, .iterations = 2};
    set_rules(system, {rule}, "--rule");
    EXPECT_EQ(word_of(system), "--F") << rule;
  }
}

TEST(InlineRules, ErrorsPointAtTheFault) {
  const auto error = [](const std::vector<std::string>& rules) {
    return refusal_of([&] {
      System system{.axiom = "F", .iterations = 1};
      set_rules(system, rules, "--rule");
      word_of(system);
    });
  };
  EXPECT_THAT(error({"FF=F"}),
              HasSubstr("--rule:1:2: in the rule for 'FF', a rule rewrites one symbol"));
  EXPECT_THAT(error({""}), HasSubstr("--rule:1:1: expected '->'"));
  EXPECT_THAT(error({"F=F]"}), HasSubstr("--rule:1:4: in the rule for 'F', ']' closes no branch"));
  EXPECT_THAT(error({"F=F:-1"}), HasSubstr("negative"));
  EXPECT_THAT(error({"F=F:1", "F=G]:1e9"}), HasSubstr("closes no branch with seed 0"));
}

}  // namespace
}  // namespace lsys::test
