#include <fmt/format.h>

#include <random>

#include "kernels/rewrite/exact_powers.hpp"
#include "support/jobs.hpp"

namespace lsys::test {
namespace {

TEST(ExactPowers, RoundAsLongerArithmeticDoes) {
  std::mt19937_64 bits(1);
  std::uniform_real_distribution<double> unit(-1, 1);
  int misses = 0;
  const auto compare = [&](double found, long double truth) {
    ASSERT_LE(std::abs(found - truth), std::abs(truth) * 0x1.01p-53);
    misses += found != static_cast<double>(truth) ? 1 : 0;
  };
  for (int trial = 0; trial < 20'000; ++trial) {
    const double a = std::exp(std::pow(unit(bits), 7) * 30);
    const double b = unit(bits) * 20;
    compare(kernels::exact::pow(a, b), powl(a, b));
    compare(kernels::exact::exp(b * 30), expl(b * 30));
    compare(kernels::exact::log(a), logl(a));
    compare(kernels::exact::log10(a), log10l(a));
  }
  EXPECT_LT(misses, 100);  // The long double is itself rounded.
}

TEST(ExactPowers, KeepTheLibrarysSpecialCases) {
  const std::vector<double> values{0,  -0.0, 1,     -1,    2,      -2,     0.5,
                                   -3, 1024, -1074, 1e300, -1e308, 5e-324, INFINITY};
  const auto text = [](double value) {
    return std::isnan(value) ? "nan" : fmt::format("{:.13}", value);
  };
  for (const double a : values) {
    EXPECT_EQ(text(kernels::exact::exp(a)), text(std::exp(a))) << a;
    EXPECT_EQ(text(kernels::exact::log(a)), text(std::log(a))) << a;
    for (const double b : values)
      EXPECT_EQ(text(kernels::exact::pow(a, b)), text(std::pow(a, b))) << a << '^' << b;
  }
}

LSYS_ON_EACH_BACKEND(Powers);

TEST_P(Powers, AreExactWhereTheResultIsADouble) {
  std::string axiom;
  std::string expected;
  const auto add = [&](char symbol, double a, double b, double result) {
    axiom += fmt::format("{}({},{})", symbol, a, b);
    expected += fmt::format("R({})", format_parameter(result));
  };
  for (int base = 2; base <= 60; ++base) {
    double power = 1;
    for (int n = 0; power < 0x1p53; ++n, power *= base) {
      add('P', base, n, power);
      add('P', -base / 8.0, n, std::ldexp(n % 2 == 0 ? power : -power, -3 * n));
      if (n == 2 || n == 4 || n == 8) add('P', power, 3.0 / n, base * base * base);
      if (n == 2) add('S', power, 0, base);
    }
  }
  for (int n = -1074; n < 1024; n += 7) add('P', 2, n, std::ldexp(1, n));
  double power = 1;
  for (int n = 0; n <= 22; ++n, power *= 10) add('L', power, 1, n);
  const System system = parse_system(
      "iterations: 1\nP(a,b) -> R(a^b)\nS(a,b) -> R(sqrt(a)*exp(b))\nL(a,b) -> "
      "R(log10(a)+log(b))\naxiom: " +
      axiom);
  EXPECT_TRUE(word_of(system, {.backend = GetParam()}) == expected);
}

TEST_P(Powers, AConditionStopsAtTheSameGeneration) {
  const System system = parse_system("axiom: A(0)\niterations: 20\nA(n) : 2^n < 2048 -> FA(n+1)");
  EXPECT_EQ(word_of(system, {.backend = GetParam()}), "FFFFFFFFFFFA(11)");
}

}  // namespace

}  // namespace lsys::test
