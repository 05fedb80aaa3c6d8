#include <gmock/gmock.h>

#include <cstring>

#include "geometry/targets.hpp"
#include "support/jobs.hpp"

namespace lsys::test {
namespace {

LSYS_ON_EACH_BACKEND(Streaming);

TEST_P(Streaming, AFigureFarLargerThanTheBudgetStreams) {
  for (const auto& [name, iterations] : {std::pair{"branching_3", 7U}, {"stochastic_plant", 11U}}) {
    for (const Method method : {Method::automatic, Method::scan}) {
      Job job(bundled(name, iterations - sized_for(GetParam(), 0, 1)),
              {.backend = GetParam(), .method = method, .memory = 1 << 20});
      std::size_t segments = 0;
      job.stream<Segment<double>>({.with_attributes = true},
                                  [&](const auto& chunk) { segments += chunk.lines.size(); });
      EXPECT_EQ(job.counts().segments, segments);
      EXPECT_GT(segments * sizeof(Segment<double>),
                sized_for(GetParam(), 20, 4) * job.engine().memory().peak());
    }
  }
}

TEST_P(Streaming, MoreOpenBranchesThanFitTheBudgetAreRefused) {
  const System system{.axiom = "F", .productions = {{"F", "[FF"}}, .iterations = 20};
  const Options options{.backend = GetParam(), .memory = 4 << 20};
  EXPECT_THAT(refusal_of([&] {
                stream_segments<Segment<float>>(
                    system, [](auto) {}, options);
              }),
              testing::HasSubstr("raise --memory"));
}

TEST_P(Streaming, CoordinatesDoNotDependOnTheThreadCount) {
  const auto bytes = [&](unsigned threads) {
    Job job(bundled("branching_1", 8), {0, GetParam(), Method::scan, threads});
    const auto lines = segments_of(job);
    return std::string(reinterpret_cast<const char*>(lines.data()), lines.size() * sizeof lines[0]);
  };
  EXPECT_TRUE(bytes(1) == bytes(4));
}

TEST_P(Streaming, AWordThatIsCountedAndThenDrawnIsDerivedOnce) {
  for (const System& system :
       {bundled("stochastic_plant", 6), bundled("hogeweg_hesper", 25),
        parse_system("axiom: A(1)\niterations: 8\nA(s) -> F(s)+A(s*rand(0.6,0.8))A(s/2)")}) {
    Job streamed(system, {.backend = GetParam()});
    const auto expected = segments_of(streamed);
    Job job(system, {.backend = GetParam()});
    const auto expanded = [&] {
      return job.engine().clock().loads()[static_cast<std::size_t>(Stage::expand)].bytes;
    };
    EXPECT_EQ(job.counts().segments, expected.size());
    const double once = expanded();
    EXPECT_GT(once, 0);
    const auto lines = segments_of(job);
    EXPECT_EQ(expanded(), once) << system.name;
    EXPECT_TRUE(
        std::ranges::equal(std::as_bytes(std::span(lines)), std::as_bytes(std::span(expected))));
  }
}

TEST_P(Streaming, AClosedCurveOnTheGridClosesExactly) {
  Job job(bundled("koch_island", 7), {.backend = GetParam()});
  Segment<double> last{};
  job.stream<Segment<double>>({}, [&](const auto& chunk) { last = chunk.lines.back(); });
  EXPECT_EQ(last.x1, 0);
  EXPECT_EQ(last.y1, 0);
  EXPECT_EQ(std::abs(last.x0) + std::abs(last.y0), 1);
}

TEST_P(Streaming, AnArrayGetsTheSameSegmentsAtAnyAlignment) {
  Job job(bundled("branching_3", 5), {.backend = GetParam()});
  const auto expected = segments_of<float>(job);
  std::vector<Segment<float>> room(expected.size() + 3);
  for (std::size_t offset = 0; offset < 4; ++offset) {
    ArrayTarget<Segment<float>> target(job.engine(), std::span(room).subspan(offset));
    job.trace(target);
    EXPECT_EQ(std::memcmp(&room[offset], expected.data(), expected.size() * sizeof room[0]), 0);
  }
}

TEST(StreamingOnTheCpu, AWordIsSpelledInPlaceAtAnyAlignment) {
  Job job(bundled("hexagonal_gosper", 6), {.backend = Backend::cpu});
  const std::string expected = word_of(job);
  std::string room(expected.size() + 70, '?');
  for (const std::size_t offset : {0, 1, 70}) {
    job.word().spell({},
                     {.take = [](std::string_view) {}, .room = std::span(room).subspan(offset)});
    EXPECT_TRUE(room.substr(offset, expected.size()) == expected);
  }
}

TEST_P(Streaming, AJobStopsWhenAsked) {
  bool stop = false;
  const auto poll = [&] {
    if (stop) throw Stopped();
  };
  Job job(bundled("dragon", 34), {.backend = GetParam(), .poll = poll});
  EXPECT_THROW(job.stream<Segment<float>>({}, [&](const auto&) { stop = true; }), Stopped);
}

}  // namespace
}  // namespace lsys::test
