#include <gmock/gmock.h>

#include "support/jobs.hpp"

namespace lsys::test {
namespace {

System with_variants(System system, std::uint32_t variants) {
  system.variants = variants;
  return system;
}

TEST(WordGraph, CountsParametricSystemsAtAnyDepth) {
  EXPECT_EQ(measure(bundled("row_of_trees", 24)).segments, "148573396");
  EXPECT_EQ(measure(bundled("row_of_trees", 60)).segments, "133180340031910170946");
  const Info tree = measure(bundled("honda_tree", 40));
  EXPECT_EQ(tree.segments, std::to_string((std::uint64_t{1} << 40) - 1));
  EXPECT_TRUE(tree.bounds);
  EXPECT_THAT(tree.note, testing::HasSubstr("may be slightly small"));
}

TEST(WordGraph, ARangeFarInsideAParametricWordIsFoundAtOnce) {
  // The last tree of the row is the whole of the row before, scaled by q.
  double length = 1;
  for (int generation = 0; generation < 60; ++generation) length *= 1 - 0.3;
  Job job(bundled("row_of_trees", 60), {});
  const mpz_class last = job.counts().symbols - 1;
  EXPECT_EQ(word_of(job, {last.get_str(), ""}), "F(" + format_parameter(length) + ",0)");
}

TEST(WordGraph, FinishedModulesCostNothingInLaterGenerations) {
  const auto edges = [](std::uint32_t iterations) {
    return Job(bundled("sunflower", iterations), {}).word_graph().size().edges;
  };
  EXPECT_EQ(edges(3000) - edges(2000), edges(2000) - edges(1000));
}

TEST(WordGraph, AWordOfMoreModulesThanThereAreTokensStreamsWhole) {
  const System system = parse_system("axiom: A(0)\niterations: 70000\nA(n) -> F(n)A(n+1)");
  Job job(system, {});
  ASSERT_GT(job.word_graph().leaves(), 70'000U);
  std::string expected;
  for (int n = 0; n < 70'000; ++n) expected += "F(" + format_parameter(n) + ")";
  EXPECT_TRUE(word_of(job) == expected + "A(70000)");
  EXPECT_EQ(segments_of(job).back().y1, 69'999.0 * 70'000 / 2);
}

TEST(WordGraph, ModulesThatNeverRepeatAreStreamed) {
  const std::string rules = "axiom: A(1)\nA(x) -> A(2*x)A(2*x+1)\niterations: ";
  Job job(parse_system(rules + "20"), {});
  EXPECT_FALSE(job.plan().streams_graph);
  EXPECT_EQ(word_of(job, {"1", "3"}), "A(1048577)A(1048578)");
}

TEST(WordGraph, ValuesThatDifferInTheirLastBitOrTheirSignStayApart) {
  EXPECT_EQ(word_of(parse_system("axiom: A(0)A(-0)A(0.1+0.2)A(0.3)\niterations: 2\n"
                                 "A(x) -> B(atan2(x, -1) < 0, x)")),
            "B(0,0)B(1,0)B(0,0.30000000000000004)B(0,0.3)");
}

TEST(Variants, AlternativesComeUpInTheirProportions) {
  const System system = parse_system(
      "axiom: S\nvariants: 256\niterations: 7\n"
      "S -> aSSS : 0.2\nS -> bSSS : 0.3\nS -> cSSS : 0.5");
  std::map<char, double> counts;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    for (const char symbol : word_of(system, {.seed = seed})) ++counts[symbol];
  }
  const double choices = counts['a'] + counts['b'] + counts['c'];
  EXPECT_NEAR(counts['a'] / choices, 0.2, 0.01);
  EXPECT_NEAR(counts['b'] / choices, 0.3, 0.01);
  EXPECT_NEAR(counts['c'] / choices, 0.5, 0.01);
}

TEST(Variants, AnotherGenerationGrowsTheSamePlant) {
  const auto word = [](int iterations) {
    return word_of(
        parse_system("axiom: SS\nvariants: 4\nS -> a[S]S : 1\nS -> bS : 1\niterations: " +
                     std::to_string(iterations)),
        {.seed = 5});
  };
  std::string younger = word(9);
  for (const std::string successor : {"a[S]S", "bS"}) {
    for (std::size_t at = 0; (at = younger.find(successor)) != std::string::npos;)
      younger.replace(at, successor.size(), "s");
  }
  std::ranges::replace(younger, 's', 'S');
  EXPECT_EQ(younger, word(8));
}

TEST(Variants, TheRefusalOfADeepStochasticSystemNamesThem) {
  const System plant = bundled("stochastic_plant", 30);
  EXPECT_THAT(refusal_of([&] { measure(plant); }), testing::HasSubstr("--variants 64"));
  EXPECT_GT(measure(with_variants(plant, 64)).segments.size(), 15U);
}

TEST(Variants, ChangeNothingWithoutChance) {
  const System system = bundled("row_of_trees", 6);
  EXPECT_EQ(word_of(with_variants(system, 3)), word_of(system));
}

}  // namespace
}  // namespace lsys::test
