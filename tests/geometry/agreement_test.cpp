#include "support/agreement.hpp"

namespace lsys::test {
namespace {

using oracle::symbols;

LSYS_ON_EACH_BACKEND(Agreement);

void expect_random_agreement(Backend backend, Brackets brackets, bool stochastic) {
  std::size_t large_figures = 0;
  const std::uint64_t seeds = sized_for(backend, 100, 12);
  for (std::uint64_t seed = 0; seed < seeds && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const auto grammar = random_grammar(seed, brackets, stochastic, 4000);
    const Options options{.seed = seed, .backend = backend};
    large_figures += expect_agreement(grammar, options, tiny_tuning(seed)) > 100 ? 1 : 0;
  }
  EXPECT_GT(large_figures, sized_for(backend, 25U, 1U))
      << "the random grammars have become too tame to test much";
}

TEST_P(Agreement, RandomCurves) { expect_random_agreement(GetParam(), Brackets::none, false); }

TEST_P(Agreement, RandomPlants) { expect_random_agreement(GetParam(), Brackets::balanced, false); }

TEST_P(Agreement, RandomStochasticPlants) {
  expect_random_agreement(GetParam(), Brackets::balanced, true);
}

TEST_P(Agreement, RandomBracketsAcrossRules) {
  expect_random_agreement(GetParam(), Brackets::across_rules, false);
  expect_random_agreement(GetParam(), Brackets::across_rules, true);
}

TEST_P(Agreement, LargeRandomGrammarsAtTheBackEndsOwnTileSizes) {
  for (std::uint64_t seed = 0; seed < sized_for(GetParam(), 6U, 2U); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const auto brackets = seed % 3 == 0 ? Brackets::across_rules : Brackets::balanced;
    expect_agreement(
        random_grammar(seed, brackets, seed % 2 == 0, sized_for(GetParam(), 300'000, 60'000)),
        {.seed = seed, .backend = GetParam(), .memory = 64 << 20}, {.shuffle = seed});
  }
}

TEST_P(Agreement, BracketsThatBalanceOnlyAcrossRules) {
  const oracle::Grammar grammar{
      symbols("AFB"), {{"A", {{symbols("[+FA")}}}, {"B", {{symbols("B]-F")}}}}, 300, 17};
  EXPECT_EQ(expect_agreement(grammar, {.backend = GetParam()}, tiny_tuning(1)), 601U);
}

TEST_P(Agreement, UnclosedBranches) {
  const oracle::Grammar grammar{symbols("[F"), {{"F", {{symbols("F[+F")}}}}, 9, 30};
  EXPECT_EQ(expect_agreement(grammar, {.backend = GetParam()}, tiny_tuning(2)), 512U);
}

TEST_P(Agreement, EmptyWords) {
  EXPECT_EQ(expect_agreement({{}, {{"F", {{symbols("FF")}}}}, 3}, {.backend = GetParam()}), 0U);
  EXPECT_EQ(expect_agreement({symbols("FFF"), {{"F", {{}}}}, 3}, {.backend = GetParam()}), 0U);
}

TEST_P(Agreement, NestingAMillionDeep) {
  const unsigned doublings = sized_for(GetParam(), 20, 15);
  const oracle::Grammar grammar{
      symbols("AB"), {{"A", {{symbols("AA")}}}, {"B", {{symbols("BB")}}}}, doublings, 7};
  oracle::Grammar nested = grammar;
  nested.rules = {{"A", {{symbols("[+FA")}}}, {"B", {{symbols("B]G")}}}};
  nested.axiom = oracle::derive(grammar);
  nested.iterations = 1;
  EXPECT_EQ(expect_agreement(nested, {.backend = GetParam(), .memory = 256 << 20}),
            2U << doublings);
}

TEST_P(Agreement, SlowGrowthOverManyGenerations) {
  const oracle::Grammar grammar{
      symbols("X"),
      {{"X", {{symbols("F[+Y]-X")}}}, {"Y", {{symbols("G")}}}, {"G", {{symbols("Y")}}}},
      sized_for(GetParam(), 700U, 150U),
      3.3};
  expect_agreement(grammar, {.backend = GetParam()}, tiny_tuning(3));
  expect_agreement(grammar, {.backend = GetParam()});
}

TEST_P(Agreement, AnAlphabetOfThousands) {
  oracle::Grammar grammar{{}, {}, 3, 45};
  const auto letter = [](int i) {
    return std::string{static_cast<char>(0xE5), static_cast<char>(0x80 + i / 64 % 64),
                       static_cast<char>(0x80 + i % 64)};
  };
  for (int i = 0; i < 3000; ++i) {
    grammar.axiom.push_back(letter(i));
    grammar.rules[letter(i)] = {{{letter((i * 7 + 1) % 3000), i % 3 == 0 ? "+" : "F"}}};
  }
  expect_agreement(grammar, {.backend = GetParam()});
}

}  // namespace
}  // namespace lsys::test
