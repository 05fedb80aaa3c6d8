// The parts of the viewer that need no window.
#include <gtest/gtest.h>

#include "job/locate.hpp"
#include "support/jobs.hpp"
#include "viewer/navigator.hpp"
#include "viewer/readouts.hpp"
#include "viewer/render_command.hpp"
#include "viewer/window/rules_box.hpp"

namespace lsys::test {
namespace {

TEST(Navigator, OrbitsAboutThePointThatWasGrabbed) {
  for (const double perspective : {0, 50}) {
    System system = bundled("honda_tree", 6);
    system.style.perspective = perspective;
    Job job(system, {.backend = Backend::cpu});
    const Overview& overview = job.overview();
    const kernels::Vector3 twig = overview.pivot + kernels::Vector3{0.7, 0.4, -0.5};
    Navigator camera = Navigator({600, 400}).tied_to(job);
    camera.move(system, overview, {30, 20}, 40, {100, 100});
    const auto place = [&] {
      const auto angles = camera.angles(system.style);
      const auto seen = camera_of<double>(overview, angles)(twig);
      const kernels::Projection projection = camera.frame(system, overview).projection();
      return std::array{projection(seen.x, seen.y).x, projection(seen.x, seen.y).y};
    };
    const std::array before = place();
    camera.orbit(system, overview, {90, -35}, twig.as<LongNumber>());
    EXPECT_NEAR(place()[0], before[0], 1e-4);
    EXPECT_NEAR(place()[1], before[1], 1e-4);
    camera.orbit(system, overview, {90, -35}, {});
    EXPECT_GT(std::abs(place()[0] - before[0]), 10);
  }
}

TEST(RenderCommand, NamesWhatDiffersFromTheFile) {
  OpenSystem open(load_bundled_system("honda_tree"), {}, [] {});
  open.set_constant("r2", 0.75);
  open.add_iterations(1);
  Style style = open.system()->style;
  style.background = Color{0, 0, 16};
  open.set_style(style);
  System shown = *open.system();
  shown.style.camera = {-30, 5};
  shown.style.viewpoint = {.center = {"-1", "2.5"}, .zoom = 4};
  EXPECT_EQ(render_command(open, shown, {300, 200}, "Ann's tree.png"),
            "lsys render honda_tree --set r2=0.75 -n 11 --background '#000010' --camera=-30,5 "
            "--center=-1,2.5 --zoom 4 --size 300x200 -o 'Ann'\\''s tree.png'");
}

TEST(RulesBox, WrapsWithoutChangingTheRules) {
  const std::string rules = "\u03A9 -> FFF+FF\nA -> B";
  EXPECT_EQ(wrapped(rules, 8), "\u03A9 -> FFF\n\u21AA +FF\nA -> B");
  EXPECT_EQ(unwrapped(wrapped(rules, 8)), rules);
  EXPECT_EQ(wrapped("A -> F(length*0.75)", 12), "A -> F(\n\u21AA length*\n\u21AA 0.75)");
}

TEST(Readouts, GroupLongCountsInThousands) {
  EXPECT_EQ(in_thousands("4096"), "4096");
  EXPECT_EQ(in_thousands("131072"), "131,072");
  EXPECT_EQ(in_thousands("1048576"), "1,048,576");
  EXPECT_EQ(in_thousands("about 3e40"), "about 3e40");
}

TEST(Flight, AnEyeKeepsWhatItFliesTowardUnderTheCursor) {
  System system = bundled("bush_3d", 4);
  Job job(system, {});
  const Overview outside = job.overview();
  Navigator navigator = Navigator({600, 400}).tied_to(job);
  ASSERT_TRUE(navigator.fly(system, outside, {300, 200}, 1));
  const auto eye = [&] {
    const auto [x, y, z] = navigator.stance().eye.value();
    return kernels::Vector3{x, y, z};
  };
  const kernels::Vector3 before = eye();
  for (int step = 0; step < 30; ++step) navigator.fly(system, outside, {450, 100}, 1);
  EXPECT_LT((eye() - outside.middle).length(), (before - outside.middle).length());

  system.style = navigator.with_eye(system.style);
  Job inside(system, {});
  const kernels::Vector3 ahead = inside.camera()(eye() + (eye() - before));
  const kernels::Vector2 pixel =
      navigator.frame(system, inside.overview()).projection()(ahead.x, ahead.y);
  EXPECT_NEAR(pixel.x, 450, 1);
  EXPECT_NEAR(pixel.y, 100, 1);
}

TEST(Flight, GoingToASegmentCutsAwayWhatLiesBeforeIt) {
  const System system = bundled("bush_3d", 7);
  Job job(system, {});
  Navigator navigator({600, 400});
  navigator.seek("37%", true);
  navigator = navigator.tied_to(job);
  const LongSegment segment = find_segment(job, number_of_segment(job, "37%"));
  for (int turn = 0; turn < 3; ++turn, navigator.turn(system, job.overview(), {100, 10}, {})) {
    const auto camera = camera_of<double>(job.overview(), navigator.angles(system.style));
    const double nearest = navigator.frame(system, job.overview()).nearest(camera);
    const double front =
        std::max(camera(segment.start.as<double>()).z, camera(segment.end.as<double>()).z);
    EXPECT_GT(nearest, front);
    EXPECT_LT(nearest, front + segment.length);
  }
}

}  // namespace
}  // namespace lsys::test
