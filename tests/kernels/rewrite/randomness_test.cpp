#include <algorithm>
#include <cmath>

#include "support/jobs.hpp"

namespace lsys::test {
namespace {

LSYS_ON_EACH_BACKEND(Randomness);

// Users' stored seeds depend on these words. They must never change.
TEST_P(Randomness, SeedsKeepTheirWords) {
  const System path = bundled("stochastic_path", 4);
  EXPECT_EQ(word_of(path, {.seed = 0, .backend = GetParam()}), "F-F+F+F+F+F-F+F+F+F+F+F+F-F+F-F");
  EXPECT_EQ(word_of(path, {.seed = 18446744073709551615U, .backend = GetParam()}),
            "F+F-F+F-F-F-F-F-F+F+F+F-F-F-F+F");
  EXPECT_EQ(word_of(bundled("stochastic_plant", 2), {.seed = 42, .backend = GetParam()}),
            "F[+F]F[-F]F[+F[+F]F[-F]F]F[+F]F");
}

TEST_P(Randomness, SeedsKeepTheirWordsWithVariants) {
  System path = bundled("stochastic_path", 4);
  path.variants = 3;
  for (const Method method : {Method::automatic, Method::scan})
    EXPECT_EQ(word_of(path, {.seed = 7, .backend = GetParam(), .method = method}),
              "F+F+F+F-F+F-F+F+F+F+F+F-F+F-F+F");
}

TEST_P(Randomness, TheWordIgnoresMethodThreadsAndMemory) {
  const System plant = bundled("stochastic_plant", 10);
  const std::string expected = word_of(plant, {.seed = 5, .backend = Backend::cpu, .threads = 1});
  for (const Method method : {Method::automatic, Method::scan}) {
    for (const unsigned threads : {1, 4}) {
      for (const std::size_t memory : {1 << 20, 1 << 30}) {
        EXPECT_TRUE(word_of(plant, {5, GetParam(), method, threads, memory}) == expected);
      }
    }
  }
  EXPECT_FALSE(word_of(plant, {.seed = 6, .backend = GetParam()}) == expected);
}

TEST_P(Randomness, AlternativesComeUpInProportionAndIndependently) {
  constexpr std::size_t kDraws = 400'000;
  const std::vector<double> weights{1, 2, 0, 3, 0.5, 13.5};
  System system{.axiom = std::string(kDraws, 'X'), .iterations = 1};
  for (std::size_t i = 0; i < weights.size(); ++i) {
    system.productions.push_back({"X", std::string(1, static_cast<char>('a' + i)), weights[i]});
  }
  const std::string word = word_of(system, {.backend = GetParam()});
  const auto expect_share = [&](std::ptrdiff_t count, double share) {
    EXPECT_NEAR(static_cast<double>(count), kDraws * share, 5 * std::sqrt(kDraws * share));
  };
  for (std::size_t i = 0; i < weights.size(); ++i) {
    expect_share(std::count(word.begin(), word.end(), static_cast<char>('a' + i)), weights[i] / 20);
  }
  std::ptrdiff_t pairs = 0;
  for (std::size_t i = 1; i < word.size(); ++i) pairs += word.compare(i - 1, 2, "bd") == 0 ? 1 : 0;
  expect_share(pairs, 0.1 * 0.15);
}

TEST_P(Randomness, AnotherIterationGrowsTheSamePlant) {
  System system{.axiom = "X", .productions = {{"X", "aX"}, {"X", "bX"}}, .iterations = 60};
  const std::string shorter = word_of(system, {.seed = 9, .backend = GetParam()});
  ++system.iterations;
  EXPECT_EQ(word_of(system, {.seed = 9, .backend = GetParam()}).substr(0, 60),
            shorter.substr(0, 60));
}

}  // namespace
}  // namespace lsys::test
