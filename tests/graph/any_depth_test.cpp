#include <gmock/gmock.h>

#include <random>

#include "support/jobs.hpp"
#include "support/random_grammar.hpp"

namespace lsys::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

TEST(AnyDepth, CountsAreExactFarPast64Bits) {
  const auto counts = [](const char* name, std::uint32_t iterations) {
    const Info info = measure(bundled(name, iterations));
    return info.symbols + " " + info.segments + " " + info.max_depth;
  };
  EXPECT_EQ(counts("dragon", 60), "3458764513820540926 1152921504606846976 0");
  EXPECT_EQ(counts("branching_3", 30),
            "3360122963774603603297622892 1237940039285380274899124224 30");
  EXPECT_EQ(counts("plant_01", 40), "79024823284846781651 36472994178147530851 40");
  EXPECT_EQ(counts("algae", 100), "927372692193078999176 0 0");
}

TEST(AnyDepth, BoundsAreTightAtDepth) {
  const Bounds bounds = measure(bundled("quadratic_snowflake", 30)).bounds.value();
  EXPECT_THAT(bounds.min, testing::ElementsAre(0, 0));
  EXPECT_THAT(bounds.max,
              testing::ElementsAre(205891132094649, 102945566047324));  // 3^30, and half.
}

TEST(AnyDepth, ALoopRepeatedEndlesslyStaysInPlace) {
  const System system{.axiom = "X",
                      .productions = {{"X", "XXY"}, {"Y", "F+F+F+F+F+F+F+"}},
                      .angle = 360.0 / 7,
                      .iterations = 200,
                      .turtle = Turtle::abop};
  const Bounds bounds = measure(system).bounds.value();
  EXPECT_LT(bounds.max[1] - bounds.min[1], 2.4);
}

TEST(AnyDepth, CoordinatesBeyondADoubleAreReportedAndCountsStayExact) {
  const Info info = measure(bundled("dragon", 2100));
  EXPECT_EQ(info.segments, mpz_class(mpz_class(1) << 2100).get_str());
  EXPECT_FALSE(info.bounds);
  EXPECT_THAT(info.note, HasSubstr("range of a double"));
  EXPECT_TRUE(measure(bundled("dragon", 2000)).bounds);
}

TEST(AnyDepth, SlowGrowthWorksAtAHundredThousandGenerations) {
  const System comb{.axiom = "X",
                    .productions = {{"X", "F[-Y]X"}, {"Y", "GY"}},
                    .iterations = 100'000,
                    .turtle = Turtle::abop};
  Job job(comb, {});
  const Info info = job.info();
  EXPECT_EQ(info.segments, "5000050000");
  EXPECT_THAT(info.bounds.value().max, testing::ElementsAre(99'999, 100'000));
  EXPECT_EQ(word_of(job, {"100000", "100008"}), "GGY]F[-G");
}

LSYS_ON_EACH_BACKEND(Ranges);

TEST_P(Ranges, MatchTheOraclesWord) {
  std::mt19937_64 bits(1);
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const auto grammar = random_grammar(seed, Brackets::balanced, seed % 4 == 0, 3000);
    const oracle::Word word = oracle::derive(grammar, seed);
    const Method method = seed % 5 == 0 ? Method::scan : Method::automatic;
    Job job(to_system(grammar),
            {.seed = seed, .backend = GetParam(), .method = method, .force = true},
            tiny_tuning(seed));
    for (int attempt = 0; attempt < 8; ++attempt) {
      const std::size_t from = bits() % (word.size() + 1);
      const std::size_t to = from + bits() % (attempt < 4 ? 5 : word.size() + 1);
      const auto part = std::span(word).subspan(from, std::min(to, word.size()) - from);
      ASSERT_EQ(word_of(job, {std::to_string(from), std::to_string(to)}),
                oracle::join({part.begin(), part.end()}))
          << "seed " << seed << ", range " << from << ":" << to;
    }
  }
}

TEST_P(Ranges, ReachPast64Bits) {
  // Symbol i of the Thue-Morse word is the parity of the bits of i.
  Job job({.axiom = "0", .productions = {{"0", "01"}, {"1", "10"}}, .iterations = 300},
          {.backend = GetParam()});
  const mpz_class from = (mpz_class(12345) << 250) - 20'000;
  std::string expected;
  for (mpz_class i = from; i < from + 50'000; ++i) {
    expected += static_cast<char>('0' + mpz_popcount(i.get_mpz_t()) % 2);
  }
  EXPECT_TRUE(word_of(job, {from.get_str(), mpz_class(from + 50'000).get_str()}) == expected);
}

TEST_P(Ranges, TheStartOfAHugeStochasticWordIsCheap) {
  Job job(bundled("stochastic_path", 500), {.backend = GetParam(), .memory = 4 << 20});
  EXPECT_THAT(word_of(job, {"", "9"}), testing::MatchesRegex("F([+-]F){4}"));
}

TEST(SizeGuard, NamesTheSizeTheLargestDepthAndTheWayPast) {
  EXPECT_THAT(
      refusal_of([] { stream_segments<Segment<float>>(bundled("dragon", 60), [](auto) {}); }),
      AllOf(HasSubstr("1.2e18 segments"), HasSubstr("n=36"), HasSubstr("--force")));
  EXPECT_THAT(refusal_of([] { measure(bundled("stochastic_plant", 1'000'000)); }),
              AllOf(HasSubstr("n=19"), HasSubstr("--force")));
  EXPECT_THAT(refusal_of([] { word_of(bundled("algae", 100)); }), HasSubstr("9.3e20 symbols"));
}

TEST(SizeGuard, CountsTheDisk) {
  const Job job(bundled("dragon", 30), {});
  const Demand demand{.segments = true, .bytes_per_segment = 32, .free_bytes = 1 << 30};
  EXPECT_THAT(job.refusal(demand).value_or(""), AllOf(HasSubstr("32 GiB"), HasSubstr("n=25")));
  EXPECT_FALSE(Job(bundled("dragon", 30), {.force = true}).refusal(demand));
}

}  // namespace
}  // namespace lsys::test
