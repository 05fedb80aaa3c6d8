#include <gmock/gmock.h>

#include "picture/solid/scene_descent.hpp"
#include "support/jobs.hpp"
#include "support/pictures.hpp"
#include "support/random_book.hpp"

namespace lsys::test {
namespace {

LSYS_ON_EACH_BACKEND(SceneWalks);

/// The mean difference of a channel, from 0 to 255, where both pictures are opaque.
double colour_difference(const Picture& one, const Picture& other) {
  double sum = 0;
  double channels = 30;  // Or a lone opaque pixel would decide.
  for (std::size_t i = 0; i < one.rgba.size(); ++i) {
    if (i % 4 == 3 || one.rgba[i | 3] < 255 || other.rgba[i | 3] < 255) continue;
    sum += std::abs(one.rgba[i] - other.rgba[i]);
    ++channels;
  }
  return sum / channels;
}

/// The scene graph is walked only for long words, so this lengthens one by symbols that do nothing.
System lengthened(System system) {
  const auto growth = static_cast<std::size_t>(std::pow(3e5, 1.0 / system.iterations)) + 1;
  system.axiom += 'Z';
  system.productions.push_back({"Z", std::string(growth, 'Z')});
  return system;
}

void expect_walk_like_scan(const System& system, const View& view, Backend backend,
                           double difference) {
  Job job(system, {}, Answer::frames);
  ASSERT_EQ(job.picture_plan().drawing, Drawing::scene_graph);
  const Picture full = picture_of(system, view, {.method = Method::scan});
  const Picture walked = picture_of(system, view, {.backend = backend}, {.shuffle = 1});
  ASSERT_GT(full.ink(), 0);
  EXPECT_GE(share_matched(full, walked), 0.99);
  EXPECT_GE(share_matched(walked, full), 0.99);
  EXPECT_NEAR(walked.ink() / full.ink(), 1, 0.1);
  EXPECT_LT(colour_difference(full, walked), difference);
}

TEST_P(SceneWalks, MatchTheScanOfRandomGrammars) {
  const std::uint32_t side = sized_for(GetParam(), 90U, 32U);
  std::uint64_t drawn = 0;
  for (std::uint64_t seed = 0; seed < sized_for(GetParam(), 24U, 4U); ++seed) {
    const RandomBook book(seed, {.parameters = seed % 2 == 0, .solids = true});
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + book.text);
    System system = lengthened(parse_system(book.text));
    if (Job job(system, {});
        !job.features().is_solid() || job.counts().segments < 5 || system.iterations < 2)
      continue;
    system.style.perspective = seed % 3 == 0 ? 70 : 0;
    if (seed % 4 == 1) system.style.shade = seed % 8 == 1 ? Shade::path : Shade::depth;
    expect_walk_like_scan(system, {side, side}, GetParam(), 6);
    ++drawn;
  }
  EXPECT_GT(drawn, sized_for(GetParam(), 12U, 0U));
}

TEST(SceneWalkOfBundledSystems, MatchTheScanWholeAndZoomedIn) {
  for (const double perspective : {0, 50}) {
    System bush = bundled("bush_3d", 10);
    System hilbert = bundled("hilbert_3d", 6);
    bush.style.perspective = hilbert.style.perspective = perspective;
    for (const double zoom : {1, 8, 300}) {
      SCOPED_TRACE("zoom " + std::to_string(zoom) + ", perspective " + std::to_string(perspective));
      expect_walk_like_scan(hilbert, {128, 128, {}, zoom}, Backend::cpu, 8);
      expect_walk_like_scan(
          bush, {128, 128, zoom > 1 ? std::optional(std::array{8.0, 120.0}) : std::nullopt, zoom},
          Backend::cpu, 12);
    }
  }
}

TEST(SceneWalkOfPolygons, FollowAnOutlineThatGrowsOverManyNodes) {
  // The book's cordate leaf: a polygon opens in one successor, and closes in another.
  const System leaves = parse_system(
      "axiom: X\nangle: 10\niterations: 9\nX -> [&(40)[A][B]]/(137)f(3)'X\n"
      "A -> [+A{.].C.}\nB -> [-B{.].C.}\nC -> fC");
  expect_walk_like_scan(lengthened(leaves), {120, 120}, Backend::cpu, 4);
  const System island = parse_system("axiom: {f+f+f+f}\niterations: 3\nf -> f+f-f-ff+f+f-f");
  expect_walk_like_scan(lengthened(island), {120, 120}, Backend::cpu, 1);
}

TEST(SceneWalkOfPolygons, AnOutlineOfEndlessCornersHasNoGraphAndIsRefused) {
  Job job(parse_system("axiom: {F}\niterations: 40\nF -> F+F-F"), {});
  EXPECT_EQ(job.picture_plan().drawing, Drawing::every_primitive);
  EXPECT_THAT(refusal_of([&] { job.guard_picture(); }), testing::HasSubstr("segments"));
}

TEST_P(SceneWalks, PanningAtAZoomOfABillionShiftsThePictureExactly) {
  System system = bundled("hilbert_3d", 32);
  system.style.lighting = Lighting::simple;  // The maps of the shadows move with the view.
  const auto side = sized_for(GetParam(), 96, 56);
  View view{static_cast<std::uint32_t>(side), static_cast<std::uint32_t>(side), {}, 1e9};
  const Frame frame = frame_figure(system, Job(system, {}).overview(), view);
  const Picture before = picture_of(system, view, {.backend = GetParam()});
  view.center = {frame.center_x + 5 / frame.scale, frame.center_y};
  const Picture after = picture_of(system, view, {.backend = GetParam()});
  double shifted = 0;
  double unshifted = 0;
  for (int y = 0; y < side; ++y) {
    for (int x = 5; x < side; ++x) {
      const int at = 4 * (y * side + x);
      shifted += std::abs(before.rgba[at] - after.rgba[at - 4 * 5]);
      unshifted += std::abs(before.rgba[at] - after.rgba[at]);
    }
  }
  EXPECT_GT(unshifted, 10 * side * side);
  EXPECT_LT(shifted, unshifted / 8);
}

/// See SceneWalk::work.
double work_of_walk(const System& system, std::uint32_t side, Backend backend) {
  Job job(system, {.backend = backend}, Answer::frames);
  const Frame frame = frame_figure(system, job.overview(), {side, side});
  kernels::Memory& memory = job.engine().memory();
  const auto tables = job.tables(radii_of(frame), false);
  const Buffer<kernels::SceneNode> nodes(memory, tables->nodes);
  const Buffer<kernels::StandIn> stand_ins(memory, tables->stand_ins);
  const Buffer<kernels::Part<float>> parts(memory, tables->float_parts);
  kernels::GBuffer band = Lenses(frame, job.overview(), job.camera()).picture();
  Buffer<kernels::Sample> samples(memory);
  band.samples = samples.zeroed(band.size());
  return SceneView(job.engine(), *tables, {nodes.span(), stand_ins.span(), parts.span()},
                   first_axes(system), band)
      .draw(band, true)
      .work;
}

TEST(SceneWalkInWaves, OpensAtMostTwiceTheNodesOfTheWalkByTiles) {
  for (const System& system : {bundled("bush_3d", 30), bundled("honda_tree", 40)}) {
    for (const std::uint32_t side : {128, 600}) {
      const double by_tiles = work_of_walk(system, side, Backend::cpu);
      const double in_waves = work_of_walk(system, side, Backend::emulated);
      EXPECT_GT(in_waves, by_tiles / 4);
      EXPECT_LT(in_waves, by_tiles * 2) << system.name << " at " << side;
    }
  }
}

TEST_P(SceneWalks, ASmallBudgetGivesTheSamePicture) {
  const System system = bundled("bush_3d", 30);
  const std::uint32_t side = sized_for(GetParam(), 200U, 24U);
  const Picture roomy = picture_of(system, {side, side});
  const Picture tight =
      picture_of(system, {side, side}, {.backend = GetParam(), .memory = 8 << 20});
  EXPECT_NEAR(tight.ink() / roomy.ink(), 1, 0.005);
}

TEST(SceneWalkInWaves, DoesNotDependOnTheOrderOfThreads) {
  const auto bytes = [](std::uint64_t shuffle) {
    return picture_of(bundled("bush_3d", 30), {200, 200}, {.backend = Backend::emulated},
                      {.shuffle = shuffle})
        .rgba;
  };
  EXPECT_TRUE(bytes(1) == bytes(2));
}

/// The points of an instance's shapes. It raises `reach` to the greatest distance of one from the
/// origin of a node that holds it, in that node's units.
std::vector<kernels::Vector3> points_under(const kernels::Instance3<double>& instance,
                                           const SceneTables& tables, double& reach) {
  const kernels::Axes<double>& frame = instance.frame;
  if (!instance.is_node()) return {frame.position, frame.position + frame.heading};
  std::vector<kernels::Vector3> points;
  kernels::for_each_child(instance, tables.parts.data(), tables.nodes[instance.node].parts,
                          tables.steering, [&](const auto& child) {
                            std::ranges::copy(points_under(child, tables, reach),
                                              std::back_inserter(points));
                          });
  for (const kernels::Vector3& point : points)
    reach = std::max(reach, (point - frame.position).length() / frame.heading.length());
  return points;
}

TEST(SolidGraph, ASteeredNodeHoldsItsShapesInEveryPose) {
  const auto bent = [](const std::string& pull) {
    return parse_system("axiom: !(0.1)A(1)\niterations: 9\ntropism: 0.3 -1 0.2 " + pull +
                        "\nA(s) -> F(s)[&(50)$A(s*0.6)]/(100)F(s)[+(80)F(s)A(s*0.7)]A(s*0.8)");
  };
  for (const System& system : {bundled("honda_tree", 12), bundled("ternary_tree", 7), bent("0.1"),
                               bent("-0.7"), bent("3")}) {
    Job job(lengthened(system), {}, Answer::frames);
    ASSERT_EQ(job.picture_plan().drawing, Drawing::scene_graph);
    const auto tables =
        job.tables({.half_step = 1e-9, .pen = 0, .least_pen = 0, .least = 0}, false);
    double reach = 0;
    EXPECT_GT(points_under(tables->root, *tables, reach).size(), 4000U);
    EXPECT_NEAR(reach, 0.95, 0.0501);
  }
}

TEST(SolidGraph, BoundsAreExactAtAnyDepth) {
  const Info info = measure(bundled("hilbert_3d", 40));
  const Bounds& bounds = info.bounds.value();
  for (std::size_t axis = 0; axis < 3; ++axis)
    EXPECT_EQ(bounds.max[axis] - bounds.min[axis], 0x1p40 - 1);
  EXPECT_EQ(info.note, "");
  EXPECT_THAT(measure(bundled("hilbert_3d", 1100)).note, testing::HasSubstr("range of a double"));
}

TEST(SolidGraph, AViewRightThroughAFigureEndsWithAWarning) {
  System system = bundled("hilbert_3d", 30);
  system.style.camera = {0, 0};
  std::vector<std::string> warnings;
  const Picture picture =
      picture_of(system, {48, 48, {}, 1e8},
                 {.warn = [&](const std::string& text) { warnings.push_back(text); }});
  EXPECT_THAT(warnings, testing::ElementsAre(testing::HasSubstr("leaves out the farthest")));
  EXPECT_GT(picture.ink(), 0.2 * 48 * 48);
  EXPECT_LT(picture.ink(), 0.8 * 48 * 48);
}

}  // namespace
}  // namespace lsys::test
