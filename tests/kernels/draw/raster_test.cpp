#include <cmath>
#include <numbers>

#include "support/pictures.hpp"

namespace lsys::test {
namespace {

LSYS_ON_EACH_BACKEND(Raster);

TEST_P(Raster, ALineCoversItsAreaAtAnyAngleAndWidth) {
  for (const double width : {0.2, 1.0, 2.5, 20.0}) {
    for (const double heading : {0.0, 7.0, 45.0, 90.0, 200.0}) {
      const System line{.axiom = "F", .heading = heading, .style = {.line_width = width}};
      const View view{.width = 201, .height = 200, .scale = 150};
      const double area = 150 * width + std::numbers::pi * width * width / 4;
      EXPECT_NEAR(picture_of(line, view, {.backend = GetParam()}).ink() / area, 1,
                  width < 1 ? 0.1 : 0.04)
          << "width " << width << ", heading " << heading;
    }
  }
}

TEST_P(Raster, AWidePenCoversWhatLiesWithinItsRadius) {
  System system = bundled("plant_01", 3);
  Job job(system, {});
  const auto lines = segments_of(job);
  for (const double radius : {9, 30, 70, 420}) {
    system.style.line_width = 2 * radius;
    const double middle = radius < 100 ? 0 : radius / 4;  // So that the rim is in view.
    const Picture picture = picture_of(system, {150, 131, {{middle, 10}}, 1, 4},
                                       {.backend = GetParam(), .method = Method::scan});
    int wrong = 0;
    for (int pixel = 0; pixel < 150 * 131; ++pixel) {
      const int column = pixel % 150;
      const int row = pixel / 150;
      const double x = middle + (column + 0.5 - 75) / 4;
      const double y = 10 - (row + 0.5 - 65.5) / 4;
      double nearest = HUGE_VAL;
      for (const auto& [x0, y0, x1, y1] : lines) {
        const double along = std::clamp((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0), 0.0, 1.0);
        nearest = std::min(nearest,
                           4 * std::hypot(x - x0 - along * (x1 - x0), y - y0 - along * (y1 - y0)));
      }
      if (std::abs(nearest - radius) > 0.7)
        wrong += picture.alpha(column, row) == (nearest < radius ? 255 : 0) ? 0 : 1;
    }
    EXPECT_GT(picture.ink(), 500) << radius;
    EXPECT_LT(picture.ink(), 150 * 131 - 100) << radius;
    EXPECT_EQ(wrong, 0) << radius;
  }
}

TEST_P(Raster, UpIsUpAndEdgesAreAntialiased) {
  const System hook{.axiom = "F-F", .angle = 80, .style = {.line_width = 3}};
  const Picture picture = picture_of(hook, {100, 100, {{0, 0}}, 1, 40}, {.backend = GetParam()});
  EXPECT_EQ(picture.alpha(50, 30), 255);
  EXPECT_EQ(picture.alpha(50, 70), 0);
  EXPECT_NEAR(picture.alpha(51, 30), 128, 2);
  EXPECT_EQ(picture.alpha(70, 6), 255);
}

TEST_P(Raster, ALineFarLongerThanTheViewIsClippedInPlace) {
  const System line{.axiom = "F", .heading = 45, .style = {.line_width = 2}};
  const Picture picture = picture_of(line, {64, 64, {}, 1e9}, {.backend = GetParam()});
  for (int x = 0; x < 64; ++x) EXPECT_GT(picture.alpha(x, 63 - x), 250) << x;
  EXPECT_NEAR(picture.ink(), 64 * std::numbers::sqrt2 * 2, 5);
}

TEST_P(Raster, BandsAndTheOrderOfWorkLeaveNoTrace) {
  for (const Shade shade : {Shade::flat, Shade::path, Shade::depth, Shade::density}) {
    System system = bundled("flower_plant", 6);
    system.angle = 90;
    system.style.shade = shade;
    const Options whole{.backend = GetParam(), .method = Method::scan};
    Options banded = whole;
    banded.memory = 1 << 20;
    EXPECT_TRUE(picture_of(system, {700}, whole).rgba ==
                picture_of(system, {700}, banded, tiny_tuning(4)).rgba);
  }
}

TEST(RasterInLanes, GivesThePictureOfOneStrokeAtATime) {
  for (const Shade shade : {Shade::flat, Shade::path, Shade::depth, Shade::density}) {
    System system = bundled("flower_plant", 6);
    system.angle = 90;
    system.style.shade = shade;
    for (const double zoom : {0.1, 0.9, 2.0, 30.0}) {
      const View view{.width = 150, .height = 130, .zoom = zoom};
      const Picture in_lanes =
          picture_of(system, view, {.backend = Backend::cpu, .method = Method::scan});
      EXPECT_GT(in_lanes.ink(), 5) << zoom;
      EXPECT_TRUE(
          in_lanes.rgba ==
          picture_of(system, view, {.backend = Backend::emulated, .method = Method::scan}).rgba)
          << zoom;
    }
  }
}

}  // namespace
}  // namespace lsys::test
