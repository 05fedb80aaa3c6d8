#include <gmock/gmock.h>

#include "readers/json_writer.hpp"
#include "readers/lsys_writer.hpp"
#include "support/jobs.hpp"

namespace lsys::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

std::string text_word(const std::string& text) { return word_of(parse_system(text, "a.lsys")); }

TEST(TextReader, TakesAPageOfTheBookAsPrinted) {
  const System system = parse_system(
      "n=2, δ=22.5°\n#define R 1.5 /* a ratio */\n#ignore: +−F\n"
      "ω : A(1)\np1 : A(s) : s = 1 → F(s∗R)[∧A(s/R)]  # a comment\n     [−A(2 ∧ 3)]\n");
  EXPECT_EQ(system.angle, 22.5);
  EXPECT_EQ(system.ignore, "+−F");
  EXPECT_EQ(word_of(system), "F(1.5)[^A(0.6666666666666666)][-A(8)]");
}

TEST(TextReader, TakesRulesAsPeopleTypeThem) {
  for (const char* rule : {"F->F-G", "F --> F - G", "F=>F–G", "F = F-G", "F - > F-G",
                           "* < F > * : * -> F-G", "  F → F−G : 1/1", "F : 1 = 1 = F-G"}) {
    EXPECT_EQ(text_word("Axiom = \"F\"\r\nITERATIONS 2\r\n" + std::string(rule)), "F-G-G") << rule;
  }
  EXPECT_EQ(text_word("axiom: -+\niterations: 1\n- -> +\n+ --> -"), "+-");
  EXPECT_EQ(text_word("axiom: nw\niterations: 1\nn=w\nw=nn"), "wnn");
}

TEST(TextReader, ExpressionsFollowTheUsualRules) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"1+x*3", "7"},        {"10-x-3", "5"},
      {"-x^2", "-4"},        {"x^3^2", "512"},
      {"x^-1", "0.5"},       {"12/x/3", "2"},
      {"7%x", "1"},          {"1/(x+x*(1-x*x))", "-0.25"},
      {"x>1&&x<2||!x", "0"}, {"sin(15*x)+cos(45*x)", "0.5"},
      {"atan2(x,x)", "45"},  {"floor(-x/4)+ceil(x/4)", "0"},
      {"1e1*x", "20"},       {"pow(x+1,x*1)", "9"}};
  for (const auto& [expression, value] : cases) {
    EXPECT_EQ(text_word("axiom: A(2)\nA(x) -> B(" + expression + ")"), "B(" + value + ")")
        << expression;
  }
}

TEST(TextReader, ErrorsNameThePlaceAndTheCause) {
  const std::vector<std::array<std::string, 3>> cases{
      {"F -> F[+X]]F", "2:11:", "closes no branch"},
      {"F -> F(y)", "2:8:", "'y' is not defined"},
      {"F -> F(sine(1))", "2:8:", "did you mean 'sin'"},
      {"F -> F(1", "2:7:", "never closed"},
      {"F -> F(1+)", "2:10:", "expected a number"},
      {"F -> F(1/0)", "2:9:", "not finite"},
      {"F -> F : -1", "2:10:", "negative"},
      {"F : 1 ? 2 -> F", "2:7:", "expected an operator"},
      {"A] < F -> F", "2:2:", "takes no brackets"},
      {"F -> A(1,2)\nA(x,x) -> F", "3:5:", "names two parameters"},
      {"F F+F", "2:1:", "expected a setting"},
      {"angel: 60", "2:1:", "did you mean 'angle'"},
      {"angle: 22,5", "2:10:", "decimals take a point"},
      {"axiom: G", "2:1:", "given twice"},
      {"variants: 2.5", "2:11:", "whole number"},
      {"tropism: 0 1", "2:10:", "4 numbers"},
      {"angle: " + std::string(10'000, '('), "2:", "nested more than 100"}};
  for (const auto& [line, place, cause] : cases) {
    EXPECT_THAT(refusal_of([&, text = line] { text_word("axiom: F\n" + text); }),
                AllOf(testing::StartsWith("a.lsys:" + place), HasSubstr(cause)));
  }
}

TEST(TextReader, WarnsOfDeadRulesAndOddWeights) {
  std::vector<std::string> warnings;
  const Job job(
      parse_system("axiom: FG\nF -> F\nF -> FF\nQ -> F\nG -> G : 2\nG -> F : 3", "a.lsys"),
      {.warn = [&](const std::string& text) { warnings.push_back(text); }});
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("sum to 5"),
                                             AllOf(HasSubstr(":3:"), HasSubstr("never fire")),
                                             HasSubstr(":4:")));
}

TEST(Writers, EveryBundledSystemReadsBackTheSame) {
  for (const std::string& name : bundled_systems()) {
    const System system = bundled(name, 3);
    std::vector<std::string> texts{to_lsys(system)};
    if (!system.parametric) texts.push_back(to_json(system));
    for (const std::string& text : texts) {
      const System again = parse_system(text);
      EXPECT_EQ(word_of(again), word_of(system)) << text;
      EXPECT_EQ(again.style, system.style) << text;
      EXPECT_EQ(measure(again).bounds.value_or(Bounds{}).max,
                measure(system).bounds.value_or(Bounds{}).max)
          << text;
    }
  }
  EXPECT_THAT(refusal_of([] { to_json(bundled("honda_tree", 1)); }), HasSubstr(".lsys"));
}

}  // namespace
}  // namespace lsys::test
