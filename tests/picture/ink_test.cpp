// Deep figures whose coverage is known in closed form, where the picture oracle cannot reach.
#include <gtest/gtest.h>

#include <array>
#include <numbers>

#include "support/pictures.hpp"

namespace lsys::test {
namespace {

constexpr std::string_view kCarpet =
    "axiom: A(1)\nA(s) -> [A(s/3)f(s/3)A(s/3)f(s/3)A(s/3)][-f(s/3)+A(s/3)f(2*s/3)A(s/3)]"
    "[-f(2*s/3)+A(s/3)f(s/3)A(s/3)f(s/3)A(s/3)]\nhomomorphism\nA(s) -> [{.f(s).-f(s).-f(s).}]";
constexpr std::string_view kGasket =
    "axiom: A(1)\nangle: 60\nA(s) -> [A(s/2)f(s/2)A(s/2)][+f(s/2)-A(s/2)]\n"
    "homomorphism\nA(s) -> [{.f(s).++f(s).}]";
constexpr std::string_view kTriangles =
    "axiom: A(1)\nangle: 60\nA(s) -> [A(s/2)f(s/2)A(s/2)][+f(s/2)-A(s/2)][f(s/2)+A(s/2)]\n"
    "homomorphism\nA(s) -> [{.f(s).++f(s).}]";
constexpr std::string_view kSquares =
    "axiom: A(1)\nA(s) -> [A(s/2)f(s/2)A(s/2)][-f(s/2)+A(s/2)f(s/2)A(s/2)]\n"
    "homomorphism\nA(s) -> [{.f(s).-f(s).-f(s).}]";

Picture drawn(std::string_view text, std::uint32_t n, std::uint32_t side, double zoom = 1) {
  System system = parse_system(text);
  system.iterations = n;
  system.style.lighting = Lighting::none;
  system.style.min_width = 0;
  return picture_of(system, {side, side, {}, zoom});
}

/// The mean coverage of the middle fifth, each way.
double middle_of(const Picture& picture) {
  double sum = 0;
  const int side = picture.width / 5;
  for (int i = 0; i < side * side; ++i)
    sum += picture.alpha(2 * side + i % side, 2 * side + i / side);
  return sum / 255 / side / side;
}

TEST(Ink, ALineKeepsIt) {
  for (const char* line : {"axiom: &F\nangle: 10\nF -> FF", "axiom: &F\nangle: 30\nF -> +F-+F-"}) {
    for (const std::uint32_t side : {64, 200, 512}) {
      for (const std::uint32_t n : {18, 19, 20, 21, 22, 30, 60}) {
        // Six generations turn the second line right round.
        EXPECT_NEAR(drawn(line, n, side).ink() / drawn(line, 12 + n % 6, side).ink(), 1, 0.05)
            << n << " at " << side;
      }
    }
  }
}

TEST(Ink, ACarpetAndAGasketHaveTheirExactAreas) {
  for (const auto& [text, kept] : {std::pair(kCarpet, 8.0 / 9), {kGasket, 0.75}}) {
    for (const std::uint32_t side : {100, 200, 450}) {
      for (const double zoom : {0.7, 1.0}) {
        const double whole = drawn(text, 0, side, zoom).ink();
        for (const std::uint32_t n : {5, 6, 7, 8, 10, 12, 14}) {
          EXPECT_NEAR(drawn(text, n, side, zoom).ink() / whole / std::pow(kept, n), 1, 0.05)
              << kept << " to the " << n << " at " << side << " times " << zoom;
        }
      }
    }
  }
}

TEST(Ink, ATilingStaysSolid) {
  for (const std::string_view text : {kTriangles, kSquares}) {
    for (const auto& [side, zoom] : {std::pair(64U, 1.0), {256, 1}, {100, 7}, {100, 1e4}}) {
      for (const std::uint32_t n : {9, 12, 16, 20, 23, 30, 60})
        EXPECT_GT(middle_of(drawn(text, n, side, zoom)), 0.998)
            << n << " at " << side << " times " << zoom;
    }
  }
}

TEST(Ink, ALatticeThatIsDrawnCountlessTimesKeepsItsGaps) {
  // Lines 0.1 wide leave each cell a smaller copy of itself.
  const auto covered = [](double inradius) { return 1 - std::pow(1 - 0.05 / inradius, 2); };
  for (const auto& [rules, inradius] :
       {std::pair("A -> F[+A]A", 0.5),
        {"angle: 60\nA -> F[+A][-A]", std::numbers::sqrt3 / 2},
        {"angle: 60\nA -> F[+B]B\nB -> F[-A]A", std::numbers::sqrt3 / 6}}) {
    for (const std::uint32_t n : {60, 80, 200}) {
      EXPECT_NEAR(
          middle_of(drawn("axiom: !(0.1)A\n" + std::string(rules), n, 500)) / covered(inradius), 1,
          0.05)
          << rules << " at " << n;
    }
  }
}

/// How far `A -> F[+A]A` at 30° reaches toward an angle from its first heading, in steps.
double reach_of_the_crowd(std::uint32_t n, double toward) {
  std::array<double, 12> by_heading{};
  for (std::uint32_t i = 0; i < n; ++i) {
    const std::array<double, 12> shorter = by_heading;
    for (std::size_t turns = 0; turns < 12; ++turns) {
      by_heading[turns] =
          std::max(0.0, std::cos(static_cast<double>(turns) * std::numbers::pi / 6 - toward) +
                            std::max(shorter[turns], shorter[(turns + 1) % 12]));
    }
  }
  return by_heading[0];
}

TEST(Ink, ACrowdThatIsOnlySampledKeepsItsOutlineAndHasNoHoles) {
  constexpr int kSide = 300;
  constexpr double kQuarter = std::numbers::pi / 2;
  for (const auto& [axiom, n] : {std::pair("!(0.1)A", 100U), {"!(0.1)A", 200}, {"A", 200}}) {
    const Picture picture = drawn("angle: 30\nA -> F[+A]A\naxiom: " + std::string(axiom), n, kSide);
    // The figure's width and height fix its place in the picture.
    int top = 0;
    for (int i = 0; picture.alpha(i % kSide, top = i / kSide) < 8;) ++i;
    const auto reach = [n = n](double toward) { return reach_of_the_crowd(n, toward); };
    const double step = (kSide - 2.0 * top) / (reach(0) + reach(2 * kQuarter));
    const double root_x = kSide / 2.0 + step * (reach(kQuarter) - reach(-kQuarter)) / 2;
    const double root_y = top + step * reach(0);
    std::array<double, 24> edges{};
    for (std::size_t i = 0; i < edges.size(); ++i)
      edges[i] = step * reach(static_cast<double>(i) * kQuarter / 6);
    int holes = 0;
    int strays = 0;
    for (int i = 0; i < kSide * kSide; ++i) {
      const int row = i / kSide;
      const double left = root_x - i % kSide - 0.5;
      const double ahead = root_y - row - 0.5;
      if (ahead > 0 && left < 12 * step && left > -0.6 * ahead)
        continue;  // The hull spans a notch here.
      double beyond = -HUGE_VAL;
      for (std::size_t e = 0; e < edges.size(); ++e) {
        const double angle = static_cast<double>(e) * kQuarter / 6;
        beyond = std::max(beyond, ahead * std::cos(angle) + left * std::sin(angle) - edges[e]);
      }
      holes += beyond < -4 && picture.alpha(i % kSide, row) < 240 ? 1 : 0;
      strays += beyond > 3 && picture.alpha(i % kSide, row) > 0 ? 1 : 0;
    }
    EXPECT_EQ(holes, 0) << axiom << " at " << n;
    EXPECT_EQ(strays, 0) << axiom << " at " << n;
  }
}

TEST(Ink, ACrowdIsSolidUpCloseRightToItsEdge) {
  // The top of the figure is at y=120, and that of its solid part at 109.
  System crowd = parse_system("axiom: A\nangle: 30\niterations: 120\nA -> F[+A]A");
  const Picture top = picture_of(crowd, {200, 200, std::array{0.0, 105.0}, 6});
  for (int x = 70; x < 130; ++x) EXPECT_GT(top.alpha(x, 110), 240) << x;
  EXPECT_EQ(top.alpha(150, 40), 0);

  for (const auto& [n, zoom] : {std::pair(16U, 100.0), {24, 1e5}}) {
    const Picture bush =
        drawn("axiom: !(0.1)F\nangle: 25\nF -> FF-[-F+F+F]+[+F-F-F]", n, 300, zoom);
    EXPECT_GT(bush.ink(), 0.999 * 300 * 300) << n;
  }
}

}  // namespace
}  // namespace lsys::test
