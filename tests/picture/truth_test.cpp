// Pictures against the oracle's, on figures far finer than a pixel.
#include "support/pictures.hpp"
#include "support/trees.hpp"

namespace lsys::test {
namespace {

constexpr double kMostError = 6;

LSYS_ON_EACH_BACKEND(Truth);

View view_of(const oracle::Shot& shot) {
  const auto side = static_cast<std::uint32_t>(shot.side);
  return {side, side, shot.center, 1, shot.scale};
}

System unlit(const Tree& tree) {
  System system = parse_system(tree.text());
  system.style.lighting = Lighting::none;
  system.style.min_width = 0;
  return system;
}

void expect_close(const oracle::Premultiplied& one, const oracle::Premultiplied& other) {
  const oracle::Errors errors = oracle::block_errors(one, other);
  EXPECT_LE(errors.colour, kMostError);
  EXPECT_LE(errors.coverage, kMostError);
}

void expect_true(const Tree& tree, int side, Backend backend) {
  SCOPED_TRACE(tree.text());
  const oracle::Solid solid = tree.solid();
  const oracle::Shot shot = tree.shot(solid, side);
  const oracle::Premultiplied truth = oracle::true_picture(solid, shot);
  for (const Method method : {Method::automatic, Method::scan}) {
    SCOPED_TRACE(method == Method::scan ? "by scan" : "by auto");
    const Picture picture =
        picture_of(unlit(tree), view_of(shot), {.backend = backend, .method = method});
    expect_close(oracle::premultiplied(picture.rgba), truth);
  }
}

TEST(TruthOfTrees, TheJudgeSeesALostColourAndAWidenedTwig) {
  Tree tree = cherry(12);
  const oracle::Solid solid = tree.solid();
  const oracle::Shot shot = tree.shot(solid, 64);
  const oracle::Premultiplied truth = oracle::true_picture(solid, shot);
  oracle::Solid brown = solid;
  for (oracle::Tube& tube : brown.tubes) tube.colour = 0;
  EXPECT_GT(oracle::block_errors(oracle::true_picture(brown, shot), truth).colour, kMostError);
  oracle::Solid wide = solid;
  for (oracle::Tube& tube : wide.tubes) tube.width = std::max(tube.width, 0.8 / shot.scale);
  EXPECT_GT(oracle::block_errors(oracle::true_picture(wide, shot), truth).coverage, kMostError);
}

TEST(TruthOfTrees, NamedFiguresAreTrue) {
  for (const Tree& tree :
       {cherry(17), feather(17), willow(17), honda(17), square_tiles(8), triangle_tiles(8)})
    expect_true(tree, 96, Backend::cpu);
}

TEST(TruthOfTrees, AFigureWithoutAGraphIsTrue) {
  const Tree tree = feather(17);
  const oracle::Solid solid = tree.solid();
  const oracle::Shot shot = tree.shot(solid, 96);
  System system = parse_system(tree.text() + "\nA(s) < F(t) -> F(t)");
  system.style = unlit(tree).style;
  ASSERT_EQ(Job(system, {}).picture_plan().drawing, Drawing::every_primitive);
  expect_close(oracle::premultiplied(picture_of(system, view_of(shot)).rgba),
               oracle::true_picture(solid, shot));
}

TEST(TruthOfPenLines, CrowdedLinesAndFineCurvesAreTrue) {
  const Tree::Rules as_step{{'A', "F(1)"}};
  for (const Tree& tree :
       {Tree{"thicket", {{'A', "A(1)[+(28)A(1)][-(28)A(1)]"}}, as_step, 11},
        Tree{"Levy curve", {{'A', "+(45)A(1)-(90)A(1)+(45)"}}, as_step, 17},
        Tree{"weed", {{'A', "A(1)[+(26)A(1)]A(1)[-(26)A(1)]A(1)"}}, as_step, 8}}) {
    SCOPED_TRACE(tree.name);
    oracle::Solid solid = tree.solid();
    const oracle::Shot shot = tree.shot(solid, 128);
    for (oracle::Tube& tube : solid.tubes) tube.width = 1 / shot.scale;
    const oracle::Premultiplied truth = oracle::true_picture(solid, shot);
    System system = unlit(tree);
    system.style.line_width = 1;
    system.style.color = system.style.colors.front();
    for (const Method method : {Method::automatic, Method::scan}) {
      const Picture picture = picture_of(system, view_of(shot), {.method = method});
      expect_close(oracle::premultiplied(picture.rgba), truth);
    }
  }
}

TEST(TruthOfLight, APictureMatchesOneEightTimesAsLarge) {
  for (const System& system : {parse_system(willow(22).text()), bundled("bush_3d", 6),
                               bundled("wild_tree", 22), bundled("honda_tree", 18)}) {
    SCOPED_TRACE(system.name);
    const Frame frame = frame_figure(system, Job(system, {}).overview(), {96, 96});
    const auto picture = [&](std::uint32_t factor) {
      const View view{96 * factor, 96 * factor, std::array{frame.center_x, frame.center_y}, 1,
                      frame.scale * factor};
      System scaled = system;  // A pen is so many pixels wide.
      if (system.name == "bush_3d") scaled.style.line_width = 4 * factor;
      return oracle::premultiplied(picture_of(scaled, view).rgba);
    };
    expect_close(picture(1), oracle::scaled_down(picture(8), 8));
  }
}

TEST_P(Truth, RandomTreesAreTrue) {
  const std::uint64_t count = GetParam() == Backend::cpu ? 18 : sized_for(GetParam(), 4, 2);
  for (std::uint64_t seed = 0; seed < count; ++seed)
    expect_true(random_tree(seed, sized_for(GetParam(), 7e4, 2e4)), sized_for(GetParam(), 64, 32),
                GetParam());
}

}  // namespace
}  // namespace lsys::test
