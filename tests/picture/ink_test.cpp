// Deep figures whose coverage is known in closed form, where the picture oracle cannot reach.
#include <gtest/gtest.h>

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

}  // namespace
}  // namespace lsys::test
