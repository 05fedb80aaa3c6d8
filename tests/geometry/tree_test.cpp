// Derivation trees against the word. The random books of language_test.cpp hold them to the oracle.
#include <gmock/gmock.h>

#include "kernels/rewrite/bytecode.hpp"
#include "support/jobs.hpp"

namespace lsys::test {
namespace {

LSYS_ON_EACH_BACKEND(Trees);

constexpr std::array kTreePlants{
    "axiom: A(1)\niterations: 9\nA(s) : {a = normal(30, 6);} -> "
    "!(s/9)F(s*rand(0.8,1.2))/(rand(60,120))[&(a)A(s*0.8)][^(a)A(s*0.7)]\n"
    "homomorphism\nA(s) -> F(s)'{.f.+f.+f.}",
    // Stems go on after their children, under tropism, and buds wait for later phases.
    "axiom: F[A(1)]+B(0)[F\niterations: 14\ntropism: 0 -1 0 0.1\n"
    "A(s) : s > 0.2 -> ~(9)F(s)[&L(2)A(s*rand(0.6,0.9))]A(s*0.8)$F(s/2) : 0.7\n"
    "A(s) : s > 0.2 -> +(s)[]A(s*0.9) : 0.3\nB(t) -> B(t+1)\n+(s) : s < 0.5 -> -(s*9)\n"
    "homomorphism\nmaximum depth: 9\nL(k) : k > 0 -> \"(0.5)F[+L(k-1)]L(k-1)\nB(t) -> F(t)@O(1)",
    // It grows slowly, and erases.
    "axiom: A\niterations: 200\nA : generation < 150 -> F(rand())[+(rand(90))S(0)]A\n"
    "S(t) : t < 9 -> S(t+rand(2))\nS(t) -> *\ndecomposition\nF(x) : x > 0.5 -> "
    "F(x/2)-(rand(9))F(x/2)"};

std::vector<double> records_of(Job& job, Content content) {
  std::vector<double> numbers;
  job.stream<Segment3<double>>(
      {.with_attributes = true},
      [&](const auto& chunk) {
        for (std::size_t i = 0; i < chunk.lines.size(); ++i) {
          const auto [x0, y0, z0, x1, y1, z1] = chunk.lines[i];
          const kernels::Attributes& one = chunk.attributes[i];
          numbers.insert(numbers.end(), {x0, y0, z0, x1, y1, z1, 1.0 * one.depth, one.width,
                                         1.0 * one.colour.index, static_cast<double>(one.corner)});
        }
      },
      {.content = content});
  return numbers;
}

TEST_P(Trees, GiveTheFigureOfTheWordWithTheSameBitsHoweverTheyAreCut) {
  for (const char* const text : kTreePlants) {
    const System system = parse_system(text);
    for (std::uint64_t seed = 0; seed < sized_for(GetParam(), 6U, 1U); ++seed) {
      SCOPED_TRACE(std::string(text) + "\nseed " + std::to_string(seed));
      Job scanned(system, {.seed = seed, .backend = Backend::cpu, .method = Method::scan});
      Job whole(system, {.seed = seed, .backend = GetParam()});
      Job cut(system, {.seed = seed, .backend = GetParam()}, Answer::output, tiny_tuning(seed));
      ASSERT_EQ(whole.plan().turtle, TurtleRoute::tree);
      EXPECT_EQ(cut.all_segments(), scanned.all_segments());
      for (const Content content : {Content::lines, Content::both}) {
        const std::vector<double> found = records_of(whole, content);
        EXPECT_THAT(found,
                    testing::Pointwise(testing::DoubleNear(1e-6), records_of(scanned, content)));
        EXPECT_TRUE(found == records_of(cut, content));
      }
    }
  }
}

TEST(TreeRoute, ACurveIsScannedSinceNoBranchWouldShareTheWork) {
  const auto route = [](const char* text) { return Job(parse_system(text), {}).plan().turtle; };
  EXPECT_EQ(route("axiom: F(1)\nF(s) -> F(s*rand())+F(s)[-F(s)]"), TurtleRoute::space);
  EXPECT_EQ(route("axiom: F(1)\nF(s) -> F(s*rand())[+F(s)][-F(s)]"), TurtleRoute::tree);
}

TEST(Sines, InLanesHaveTheBitsThatAWordDependsOn) {
  for (std::uint64_t round = 0; round < 20'000; ++round) {
    kernels::Numbers<32> degrees{};
    for (std::uint32_t lane = 0; lane < 32; ++lane) {
      const double angle = (kernels::random_share(round, lane) - 0.5) * 800;
      degrees[lane] = round % 8 == 0 ? 15 * std::round(angle / 15) : angle;
    }
    for (const kernels::Op op : {kernels::Op::cos, kernels::Op::sin}) {
      kernels::Numbers<32> results = degrees;
      kernels::operate(op, results, results, results);
      for (std::size_t lane = 0; lane < 32; ++lane)
        ASSERT_EQ(std::bit_cast<std::uint64_t>(results[lane]),
                  std::bit_cast<std::uint64_t>(kernels::operate_rarely(op, degrees[lane], 0)))
            << degrees[lane];
    }
  }
}

TEST(Sines, OfTheTurtleAreExactAtQuarterTurnsAndCloseElsewhere) {
  for (int step = -9000; step <= 9000; ++step) {
    const double degrees = step * 0.125;
    const auto [cos, sin] = kernels::quick_unit_vector(degrees);
    const kernels::Vector2 expected = kernels::unit_vector(degrees);
    const double most = step % 720 == 0 ? 0 : 3e-16;
    ASSERT_NEAR(cos, expected.x, most) << degrees;
    ASSERT_NEAR(sin, expected.y, most) << degrees;
  }
}

}  // namespace
}  // namespace lsys::test
