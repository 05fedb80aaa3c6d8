#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <set>

#include "support/pictures.hpp"
#include "support/random_grammar.hpp"

namespace lsys::test {
namespace {

LSYS_ON_EACH_BACKEND(Detail);

void expect_same_look(const Picture& full, const Picture& thinned) {
  EXPECT_GE(share_matched(full, thinned), 0.99);
  EXPECT_GE(share_matched(thinned, full), 0.99);
  EXPECT_NEAR(thinned.ink() / full.ink(), 1, 0.08);
}

System with_any_depth(const std::string& name, std::uint32_t iterations) {
  System system = bundled(name, iterations);
  system.variants = 64;
  return system;
}

/// The deepest form of a bundled system with at most that many segments.
System bundled_up_to(const std::string& name, double segments) {
  std::uint32_t iterations = 1;
  while (Job(with_any_depth(name, iterations + 1), {}).estimate().segments <=
         std::log10(segments)) {
    ++iterations;
  }
  return with_any_depth(name, iterations);
}

std::array<double, 2> point_on_figure(const System& system) {
  Job job(system, {});
  const std::size_t wanted = job.counts().segments.get_ui() * 5 / 8;
  std::size_t seen = 0;
  std::array<double, 2> point{};
  job.stream<Segment<double>>({}, [&](const auto& chunk) {
    if (seen <= wanted && wanted < seen + chunk.lines.size()) {
      point = {chunk.lines[wanted - seen].x1, chunk.lines[wanted - seen].y1};
    }
    seen += chunk.lines.size();
  });
  return point;
}

TEST(DetailOfBundledSystems, MatchesTheFullPictureWholeAndZoomedIn) {
  for (const std::string& name : bundled_systems()) {
    const Job probe(with_any_depth(name, 3), {});
    if (!probe.plan().has_graph || probe.features().is_solid() ||
        !std::isfinite(probe.estimate().segments))
      continue;
    const System system = bundled_up_to(name, 3e6);
    const auto center = point_on_figure(system);
    for (const double zoom : {1, 5, 300}) {
      SCOPED_TRACE(name + " at zoom " + std::to_string(zoom));
      const View view{256, 256, zoom > 1 ? std::optional(center) : std::nullopt, zoom};
      expect_same_look(picture_of(system, view, {.method = Method::scan}),
                       picture_of(system, view));
    }
  }
}

TEST_P(Detail, MatchesTheFullPictureOfRandomGrammars) {
  for (std::uint64_t seed = 0; seed < sized_for(GetParam(), 16U, 4U); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    System system = to_system(random_grammar(seed, Brackets::balanced, false, 3000));
    while (system.iterations < 60 && Job(system, {}).estimate().symbols < 6) ++system.iterations;
    if (Job(system, {}).draws_nothing()) continue;
    const View view{200, 200};
    expect_same_look(picture_of(system, view, {.method = Method::scan}),
                     picture_of(system, view, {.backend = GetParam()}, {.shuffle = seed}));
  }
}

TEST_P(Detail, ShadesLikeTheFullPicture) {
  for (const Shade shade : {Shade::path, Shade::depth, Shade::density}) {
    System system = bundled("branching_6", 11);
    system.style.shade = shade;
    const Picture full = picture_of(system, {300}, {.method = Method::scan});
    const Picture thinned = picture_of(system, {300}, {.backend = GetParam()});
    double difference = 0;
    double solid = 0;
    std::set<int> greens;
    for (std::size_t i = 0; i < full.rgba.size(); i += 4) {
      if (full.rgba[i + 3] < 200 || thinned.rgba[i + 3] < 200) continue;
      ++solid;
      difference += std::abs(full.rgba[i + 1] - thinned.rgba[i + 1]);
      greens.insert(full.rgba[i + 1]);
    }
    EXPECT_LT(difference / solid, 10) << "shade " << static_cast<int>(shade);
    EXPECT_GT(greens.size(), 20U) << "shade " << static_cast<int>(shade);
  }
}

TEST_P(Detail, ZoomingInOnADeepCurveShowsTheSegmentsOfAShallowOne) {
  // Generation 60 of the dragon starts with generation 16, and stays clear of its start after.
  const View view{.width = 300, .height = 200, .center = {{0, 0}}, .scale = 12};
  const Picture shallow = picture_of(bundled("dragon", 16), view, {.method = Method::scan});
  const Picture deep = picture_of(bundled("dragon", 60), view, {.backend = GetParam()});
  EXPECT_GT(shallow.ink(), 1000);
  EXPECT_NEAR(deep.ink() / shallow.ink(), 1, 1e-3);
  expect_same_look(shallow, deep);
}

TEST_P(Detail, PanningAtAZoomOfTenBillionShiftsThePictureExactly) {
  const System system = bundled("hexerode", 24);
  const Overview outline = Job(system, {}).overview();
  const Box& bounds = outline.box;
  View view{
      .width = 200, .height = 200, .center = {{bounds.min_x, bounds.center_y()}}, .zoom = 1e10};
  const double pixel = 1 / frame_figure(system, outline, view).scale;
  const Picture before = picture_of(system, view, {.backend = GetParam()});
  (*view.center)[0] += 17 * pixel;
  const Picture after = picture_of(system, view, {.backend = GetParam()});
  int worst = 0;
  for (int y = 0; y < 200; ++y) {
    for (int x = 17; x < 200; ++x) {
      worst = std::max(worst, std::abs(before.alpha(x, y) - after.alpha(x - 17, y)));
    }
  }
  EXPECT_GT(before.ink(), 100);
  EXPECT_LE(worst, 4);
}

TEST_P(Detail, ADeepPictureIsTheCpusToTheBit) {
  for (const auto& [name, iterations] :
       {std::pair{"dragon", 60}, {"koch_island", 20}, {"plant_01", 30}}) {
    const auto pixels_by = [&, name = name, iterations = iterations](Backend backend) {
      std::vector<std::uint8_t> pixels(160 * 160 * 3);
      fill_image(bundled(name, iterations), {160, 160},
                 [&](ImageSize /*size*/) { return pixels.data(); },
                 {.backend = backend, .threads = backend == Backend::cpu ? 1U : 0U});
      return pixels;
    };
    EXPECT_TRUE(pixels_by(GetParam()) == pixels_by(Backend::cpu)) << name;
  }
}

TEST(DetailOfAFilledSquare, LeavesNoSpecks) {
  const Picture picture = picture_of(bundled("quadratic_gosper", 9), {900, 900, {}, 1.5});
  int specks = 0;
  for (int i = 0; i < 900 * 900; ++i) specks += picture.alpha(i % 900, i / 900) < 200 ? 1 : 0;
  EXPECT_EQ(specks, 0);
}

TEST(DetailOfAFilledSquare, LeavesNoPinholesWhereBlocksTileIt) {
  const Picture picture = picture_of(bundled("dragon", 60), {1280, 800, {}, 20});
  int pinholes = 0;
  for (int y = 300; y < 500; ++y) {
    for (int x = 490; x < 790; ++x) pinholes += picture.alpha(x, y) < 250 ? 1 : 0;
  }
  EXPECT_EQ(pinholes, 0);
}

TEST(DetailOfABush, FillsAFigureThatMultipliesWithoutSpreadingOutToItsRim) {
  const Picture picture =
      picture_of(parse_system("axiom: T\nangle: 25\niterations: 60\nT -> F[+T][-T]"), {200, 200});
  EXPECT_GT(picture.ink(), 0.95 * std::numbers::pi * 88 * 88);
  EXPECT_GT(picture.alpha(100, 12), 200);
}

TEST(DetailOfABush, StaysBoundedAndSolidWhereBillionsOfBranchesOverlap) {
  std::vector<std::string> warnings;
  const Options options{.warn = [&](const std::string& text) { warnings.push_back(text); }};
  const Picture picture = picture_of(bundled("branching_3", 30), {200, 200, {}, 1e6}, options);
  EXPECT_GT(picture.ink(), 0.999 * 200 * 200);
  EXPECT_THAT(warnings, testing::ElementsAre(testing::HasSubstr("sample")));
}

}  // namespace
}  // namespace lsys::test
