#include <gmock/gmock.h>

#include "support/jobs.hpp"

namespace lsys::test {
namespace {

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

}  // namespace
}  // namespace lsys::test
