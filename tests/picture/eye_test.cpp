// Pictures from a free eye, against the oracle's rays, and who wins their samples.
#include <gtest/gtest.h>

#include <numbers>
#include <set>

#include "support/pictures.hpp"
#include "support/trees.hpp"

namespace lsys::test {
namespace {

LSYS_ON_EACH_BACKEND(Eyes);

System seen_by(const Tree& tree, const oracle::EyeShot& shot) {
  System system = parse_system(tree.text());
  system.axiom = "/(0)" + system.axiom;  // A flat tree has no eye.
  system.style.lighting = Lighting::none;
  system.style.min_width = 0;
  system.style.eye = shot.eye;
  system.style.look_at = shot.look_at;
  system.style.perspective = shot.field;
  return system;
}

oracle::Premultiplied drawn(const System& system, int side, const Options& options = {}) {
  const auto pixels = static_cast<std::uint32_t>(side);
  return oracle::premultiplied(picture_of(system, {pixels, pixels}, options).rgba);
}

/// From beside one of its tubes toward another, so that parts lie before, beside and behind the
/// eye.
oracle::EyeShot from_inside(const Tree& tree, const oracle::Solid& solid, std::size_t seed,
                            int side) {
  const oracle::Tube& near = solid.tubes[seed * 7 % 40];
  oracle::Point eye = near.to;
  eye[0] += 2 * near.width + 0.05;
  eye[2] += 2 * near.width + 0.11;
  return {side, eye, solid.tubes[(seed + 1) * 104729 % solid.tubes.size()].to,
          40.0 + 25 * (seed % 3), tree.shot(solid, side).colours};
}

void expect_true_from_inside(const Tree& tree, std::size_t seed, int side, Backend backend) {
  SCOPED_TRACE(tree.name + " " + std::to_string(seed));
  const oracle::Solid solid = tree.solid();
  const oracle::EyeShot shot = from_inside(tree, solid, seed, side);
  const oracle::Premultiplied truth = oracle::true_picture(solid, shot);
  for (const Method method : {Method::automatic, Method::scan}) {
    const oracle::Errors errors = oracle::block_errors(
        drawn(seen_by(tree, shot), side, {.backend = backend, .method = method}), truth);
    EXPECT_LE(errors.colour, 6) << (method == Method::scan ? "by scan" : "by auto");
    EXPECT_LE(errors.coverage, 6) << (method == Method::scan ? "by scan" : "by auto");
  }
}

TEST(TruthOfEyes, TreesAreTrueFromInside) {
  std::size_t seed = 0;
  for (const Tree& tree : {cherry(16), feather(16), willow(16), honda(16)}) {
    for (int view = 0; view < 3; ++view) expect_true_from_inside(tree, seed++, 64, Backend::cpu);
  }
}

TEST_P(Eyes, ATreeIsTrueFromInside) { expect_true_from_inside(cherry(7), 1, 32, GetParam()); }

TEST(TruthOfEyes, ShadowsOnTheGroundAreThoseOfRaysToTheSun) {
  const Tree tree = willow(7);
  const oracle::Solid solid = tree.solid();
  for (const auto& [azimuth, elevation] : {std::pair{30.0, 60.0}, {200.0, 25.0}, {290.0, 10.0}}) {
    SCOPED_TRACE(azimuth);
    const double around = azimuth * std::numbers::pi / 180;
    const double above = elevation * std::numbers::pi / 180;
    const oracle::Point to_sun{std::sin(around) * std::cos(above), std::sin(above),
                               std::cos(around) * std::cos(above)};
    oracle::EyeShot shot{128, {0.8, 3, 1.1}, {-2 * to_sun[0], 0, -2 * to_sun[2]}, 60, {{0, 0, 0}}};
    System system = seen_by(tree, shot);
    system.style.lighting = Lighting::shadows;
    system.style.colors = {Color{0, 0, 0}};
    system.style.sun = {azimuth, elevation};
    system.style.ground = Color{200, 200, 200};

    // The colours of open ground, in the sun and once that has set.
    const auto bare = [&](double height) {
      System empty = parse_system("axiom: /f(100)F");
      empty.style = system.style;
      (*empty.style.sun)[1] = height;
      const auto [red, green, blue, alpha] = drawn(empty, 8).back();
      return std::array{red, green, blue};
    };
    shot.ground = {to_sun, bare(elevation), bare(-10)};
    const oracle::Premultiplied ours = drawn(system, shot.side);
    const double error = oracle::block_errors(ours, oracle::true_picture(solid, shot)).colour;
    shot.ground->shaded = shot.ground->sunlit;
    EXPECT_LE(error, 2);
    EXPECT_LT(1.5 * error, oracle::block_errors(ours, oracle::true_picture(solid, shot)).colour);
  }
}

struct Owned {
  std::vector<kernels::Sample> samples;
  std::vector<std::uint64_t> owners;
  std::size_t width;
};

Owned owners_of(const System& system, Backend backend, std::uint32_t side) {
  Job job(system, {.backend = backend});
  SolidPainter painter(job, frame_figure(system, job.overview(), {side, side}));
  painter.paint(0, side);
  kernels::HostReader<std::uint64_t> reader(job.engine().memory());
  const auto copy = [&](DeviceSpan<const std::uint64_t> numbers) {
    const std::span<const std::uint64_t> read = reader.read(numbers);
    return std::vector(read.begin(), read.end());
  };
  return {copy(painter.band().samples), copy(painter.find_owners()),
          static_cast<std::size_t>(painter.band().width)};
}

TEST_P(Eyes, ASampleTellsWhichShapeWonIt) {
  // Two posts cross in the picture, before a wall.
  const Owned found = owners_of(
      parse_system(
          "axiom: "
          "!(1)[f(-4)F(8)][^f(2)&+f(-4)F(8)][&f(2)^f(-3)-f(-3){.f(6).+f(6).+f(6).}]\ncamera: 0 0"),
      GetParam(), 32);
  const auto at = [&](std::size_t x, std::size_t y) { return found.owners[y * found.width + x]; };
  EXPECT_EQ(at(2, 2), 0U);
  EXPECT_EQ(at(30, 30), kernels::owner_for(-1));
  EXPECT_EQ(at(48, 48), at(30, 48));
  EXPECT_LT(at(48, 30), at(48, 48));
  EXPECT_GT(at(48, 30), kernels::owner_for(0));
}

TEST(Owners, EachCoveredSampleOfASceneGraphHasOne) {
  const Owned found = owners_of(bundled("bush_3d", 12), Backend::cpu, 64);
  for (std::size_t i = 0; i < found.samples.size(); ++i)
    ASSERT_EQ(found.owners[i] != 0, found.samples[i] > kernels::kSurfaceMask) << i;
  EXPECT_GT(std::set(found.owners.begin(), found.owners.end()).size(), 500U);
}

}  // namespace
}  // namespace lsys::test
