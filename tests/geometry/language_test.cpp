#include <gmock/gmock.h>

#include <cmath>
#include <set>

#include "support/jobs.hpp"
#include "support/random_book.hpp"

namespace lsys::test {
namespace {

using kernels::Vector3;
using testing::HasSubstr;

LSYS_ON_EACH_BACKEND(Language);

Vector3 as_vector(const oracle::Point& point) { return {point[0], point[1], point[2]}; }

/// Without attributes, the turtle may take another way: see kernels/turtle/local_segments.hpp.
void expect_tubes(Job& job, const std::vector<oracle::Tube>& tubes, bool with_attributes) {
  std::size_t count = 0;
  std::size_t wrong = 0;
  job.stream<Segment3<double>>({.with_attributes = with_attributes}, [&](const auto& chunk) {
    for (std::size_t i = 0; i < chunk.lines.size() && count + i < tubes.size(); ++i) {
      const auto [x0, y0, z0, x1, y1, z1] = chunk.lines[i];
      const oracle::Tube& tube = tubes[count + i];
      const double error = (Vector3{x0, y0, z0} - as_vector(tube.from)).length() +
                           (Vector3{x1, y1, z1} - as_vector(tube.to)).length();
      const bool looks_right =
          !with_attributes || (std::abs(chunk.attributes[i].width - tube.width) < 1e-4 &&
                               chunk.attributes[i].colour.index % 16 == tube.colour);
      wrong += error < 1e-4 && looks_right ? 0 : 1;
    }
    count += chunk.lines.size();
  });
  EXPECT_EQ(count, tubes.size());
  EXPECT_EQ(wrong, 0U);
  EXPECT_EQ(job.counts().segments, tubes.size());
}

/// Any triangulation of an outline has the same vector area.
void expect_polygons(Job& job, const std::vector<oracle::Polygon>& polygons) {
  Vector3 difference{0, 0, 0};
  for (const auto& [outline, colour, tubes_before] : polygons) {
    for (std::size_t i = 0; i < outline.size(); ++i) {
      difference =
          difference + as_vector(outline[i]).cross(as_vector(outline[(i + 1) % outline.size()]));
    }
  }
  job.stream_triangles([&](auto triangles) {
    for (const kernels::Triangle& one : triangles)
      difference = difference - (one.b - one.a).cross(one.c - one.a);
  });
  EXPECT_LT(difference.length(), 1e-4);
}

void expect_range(Job& job, const oracle::Modules& word, std::uint64_t seed, bool has_names) {
  const std::size_t from = kernels::mix(seed) % (word.size() + 1);
  const std::size_t to = from + kernels::mix(~seed) % (word.size() - from + 1);
  EXPECT_EQ(word_of(job, {std::to_string(from), std::to_string(to)}),
            spelled({word.begin() + static_cast<long>(from), word.begin() + static_cast<long>(to)},
                    has_names));
}

void expect_sizes(const Info& info, const oracle::Modules& word, const oracle::Solid& solid) {
  EXPECT_EQ(info.symbols, std::to_string(word.size()));
  EXPECT_EQ(info.segments, std::to_string(solid.tubes.size()));
  std::vector<decltype(oracle::Tube::from)> points;
  for (const oracle::Tube& tube : solid.tubes) points.insert(points.end(), {tube.from, tube.to});
  for (const auto& [outline, colour, tubes_before] : solid.polygons) {
    if (outline.size() > 2) points.insert(points.end(), outline.begin(), outline.end());
  }
  ASSERT_EQ(info.bounds.has_value(), !points.empty());
  for (std::size_t axis = 0; info.bounds && axis < info.bounds->min.size(); ++axis) {
    std::set<double> ends;
    for (const auto& point : points) ends.insert(point[axis]);
    EXPECT_NEAR(info.bounds->min[axis], *ends.begin(), 1e-6);
    EXPECT_NEAR(info.bounds->max[axis], *ends.rbegin(), 1e-6);
  }
}

void expect_random_books(Backend backend, BookFeatures features) {
  std::size_t large = 0;
  for (std::uint64_t seed = 0; seed < sized_for(backend, 50U, 8U) && !testing::Test::HasFailure();
       ++seed) {
    const RandomBook book(seed, features);
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + book.text);
    const oracle::Solid solid = oracle::build(book.system, book.interpreted);
    large += solid.tubes.size() > 30 ? 1 : 0;
    for (const Method method : {Method::automatic, Method::scan}) {
      Job job(parse_system(book.text),
              {.seed = seed, .backend = backend, .method = method, .force = true}, Answer::output,
              tiny_tuning(seed));
      // The turtle's word may lack what it would skip, so the whole comes from a job of its own.
      Job whole(job.system(), job.options(), Answer::interpreted_word, tiny_tuning(seed));
      Job& interpreted = job.grammar().is_stunted ? whole : job;
      EXPECT_TRUE(word_of(interpreted) == spelled(book.interpreted, features.phases));
      EXPECT_TRUE(word_of(job.for_text()) == spelled(book.word, features.phases));
      expect_range(interpreted, book.interpreted, seed, features.phases);
      if (features.turtle != std::string("abop")) continue;
      for (const bool with_attributes : {true, false})
        expect_tubes(job, solid.tubes, with_attributes);
      expect_polygons(job, solid.polygons);

      expect_sizes(Job(job.system(), job.options(), Answer::sizes).info(), book.word, solid);
    }
  }
  EXPECT_GT(large, sized_for(backend, 20U, 1U))
      << "the random grammars have become too tame to test much";
}

TEST_P(Language, RandomParameters) { expect_random_books(GetParam(), {.parameters = true}); }

TEST_P(Language, RandomContexts) { expect_random_books(GetParam(), {.contexts = true}); }

TEST_P(Language, RandomSolids) {
  expect_random_books(GetParam(), {.solids = true});
  expect_random_books(GetParam(), {.weights = true, .solids = true});
}

TEST_P(Language, RandomSolidsWithParameters) {
  expect_random_books(GetParam(), {.parameters = true, .solids = true});
}

TEST_P(Language, RandomVariants) {
  expect_random_books(GetParam(), {.weights = true, .variants = true});
  expect_random_books(GetParam(),
                      {.parameters = true, .weights = true, .solids = true, .variants = true});
}

TEST_P(Language, RandomPhases) {
  expect_random_books(GetParam(), {.weights = true, .phases = true});
  expect_random_books(GetParam(),
                      {.parameters = true, .solids = true, .phases = true, .locals = true});
}

TEST_P(Language, RandomPhasesWithRandomNumbers) {
  expect_random_books(
      GetParam(),
      {.parameters = true, .contexts = true, .weights = true, .phases = true, .locals = true});
  expect_random_books(
      GetParam(),
      {.parameters = true, .weights = true, .variants = true, .phases = true, .locals = true});
}

TEST_P(Language, RandomDialects) {
  expect_random_books(GetParam(),
                      {.contexts = true, .weights = true, .phases = true, .turtle = "cpfg"});
  expect_random_books(GetParam(),
                      {.parameters = true, .weights = true, .phases = true, .turtle = "houdini"});
}

TEST_P(Language, RandomBending) {
  expect_random_books(GetParam(), {.solids = true, .bending = true});
}

TEST_P(Language, AllFeaturesCombine) {
  expect_random_books(GetParam(), {true, true, true, true, false});
  expect_random_books(GetParam(), {true, true, true, true, true, true});
}

TEST_P(Language, TheBooksExamples) {
  const auto word = [&](const std::string& text) {
    return word_of(parse_system(text), {.backend = GetParam()});
  };
  EXPECT_EQ(word("axiom: B(2)A(4,4)\ndefine: LIMIT = 3\n"
                 "A(x,y) : y <= LIMIT -> A(x*2, x+y)\nA(x,y) : y > LIMIT -> B(x)A(x/y, 0)\n"
                 "B(x) : x < 1 -> C\nB(x) : x >= 1 -> B(x-1)"),
            "CB(1)A(8,7)");
  EXPECT_EQ(word("axiom: ABC[DE][SG[HI[JK]L]MNO]\niterations: 1\nS -> no\nBC < S > G[H]M -> yes"),
            "ABC[DE][yesG[HI[JK]L]MNO]");
}

TEST_P(Language, AContextJumpsOverALongBranchAndAnUnclosedOne) {
  const std::string branch = "[" + std::string(300'000, '[') + std::string(300'000, ']') + "]";
  const System system =
      parse_system("iterations: 1\nA < B -> b\nA > B -> a\nB > A -> x\naxiom: A" + branch + "B[A");
  EXPECT_TRUE(word_of(system, {.backend = GetParam()}) == "a" + branch + "b[A");
}

TEST_P(Language, ASteeredFigureGoesOnAfterChunksThatDrawNothing) {
  const System system =
      parse_system("iterations: 21\nangle: 90\naxiom: F A(1) $ F[+F-][+$X]\nA(x) -> A(x)A(x)");
  const Info info = measure(system, {.backend = GetParam(), .memory = 1 << 20});
  EXPECT_THAT(info.route, testing::AllOf(HasSubstr("graph"), HasSubstr("steered")));
  EXPECT_THAT(info.bounds.value().min, testing::ElementsAre(-1, 0, 0));
  EXPECT_THAT(info.bounds.value().max, testing::ElementsAre(0, 2, 0));
}

TEST_P(Language, TheHilbertCurveVisitsEachLatticePointOnce) {
  Job job(bundled("hilbert_3d", 3), {.backend = GetParam()});
  std::vector<std::array<double, 3>> points{{0, 0, 0}};
  job.stream<Segment3<double>>({}, [&](const auto& chunk) {
    for (const auto& line : chunk.lines) points.push_back({line.x1, line.y1, line.z1});
  });
  EXPECT_EQ(points.size(), 512U);
  EXPECT_EQ(std::set(points.begin(), points.end()).size(), 512U);
  const Bounds bounds = job.info().bounds.value();
  for (int axis = 0; axis < 3; ++axis) EXPECT_EQ(bounds.max.at(axis) - bounds.min.at(axis), 7);
  EXPECT_EQ(measure(bundled("hilbert_3d", 30)).segments,
            "1237940039285380274899124223");  // 8^30 - 1.
}

TEST_P(Language, PolygonsNestApartFromBrackets) {
  Job job(parse_system("axiom: [A]\niterations: 5\nangle: 20\nA -> [+A{.].C.}\nC -> fC"),
          {.backend = GetParam()});
  double area = 0;
  job.stream_triangles([&](auto triangles) {
    for (const kernels::Triangle& one : triangles)
      area += (one.b - one.a).cross(one.c - one.a).length() / 2;
  });
  // Neighbouring veins are 1 and 2, 2 and 3, and 3 and 4 long.
  EXPECT_NEAR(area, (2 + 6 + 12) * std::sin(20 * kernels::kRadiansPerDegree) / 2, 1e-9);
}

TEST_P(Language, AConcavePolygonIsFilledExactly) {
  Job job(parse_system("axiom: {f(3)-f-f(2)+f+f(2)-f-f(3)}"), {.backend = GetParam()});
  double area = 0;
  job.stream_triangles([&](auto triangles) {
    for (const kernels::Triangle& one : triangles)
      area += (one.b - one.a).cross(one.c - one.a).length() / 2;
  });
  EXPECT_EQ(area, 7);
}

TEST_P(Language, AResultThatIsNotFiniteNamesItsRule) {
  const auto error = [&](const std::string& rule) {
    return refusal_of(
        [&] { word_of(parse_system("axiom: A(2)\n" + rule, "a.lsys"), {.backend = GetParam()}); });
  };
  EXPECT_THAT(
      error("A(x) -> A(x-1)F(1/x)"),
      testing::AllOf(HasSubstr("a.lsys:2:"), HasSubstr("'A(x)'"), HasSubstr("generation 3")));
  EXPECT_THAT(error("A(x) : 1/x > 0 -> A(x-1)"), HasSubstr("not finite"));
  EXPECT_THAT(error("A(x) -> A(min(sqrt(x-3), 1))"), HasSubstr("not finite"));
  EXPECT_EQ(error("A(x) : x != 0 && 1/x > 0 -> A(x-1)"), "(no error)");
}

TEST(LanguageLimits, ContextsSayThatTheyNeedTheWholeWord) {
  EXPECT_THAT(refusal_of([] { measure(parse_system("axiom: AA\niterations: 32\nA < A -> AA")); }),
              testing::AllOf(HasSubstr("whole word in memory"), HasSubstr("n=26")));
  EXPECT_THAT(measure(bundled("hogeweg_hesper", 9)).route, HasSubstr("whole word in memory"));
  EXPECT_THAT(measure(bundled("honda_tree", 3)).route, HasSubstr("steered turtle"));
}

TEST(LanguageLimits, GrowthThatIsSlowOrStopsIsNotRefused) {
  EXPECT_EQ(measure(parse_system("axiom: A(0)\niterations: 9000\nA(n) -> F A(n+1)")).segments,
            "9000");
  EXPECT_EQ(measure(parse_system("axiom: F(1)\niterations: 60\nF(x) : x > 1e-5 -> F(x/2)F(x/2)"))
                .segments,
            "131072");
}

}  // namespace
}  // namespace lsys::test
