#include <gmock/gmock.h>

#include "support/jobs.hpp"

namespace lsys::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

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
  EXPECT_THAT(job.guard().refusal(demand).value_or(""),
              AllOf(HasSubstr("32 GiB"), HasSubstr("n=25")));
  EXPECT_FALSE(Job(bundled("dragon", 30), {.force = true}).guard().refusal(demand));
}

}  // namespace

}  // namespace lsys::test
