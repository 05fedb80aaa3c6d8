#include <gmock/gmock.h>

#include <random>

#include "support/jobs.hpp"
#include "support/random_grammar.hpp"

namespace lsys::test {
namespace {

LSYS_ON_EACH_BACKEND(Ranges);

TEST_P(Ranges, MatchTheOraclesWord) {
  std::mt19937_64 bits(1);
  for (std::uint64_t seed = 0; seed < sized_for(GetParam(), 60U, 15U); ++seed) {
    const auto grammar = random_grammar(seed, Brackets::balanced, seed % 4 == 0, 3000);
    const oracle::Word word = oracle::derive(grammar, seed);
    const Method method = seed % 5 == 0 ? Method::scan : Method::automatic;
    Job job(to_system(grammar),
            {.seed = seed, .backend = GetParam(), .method = method, .force = true}, Answer::output,
            tiny_tuning(seed));
    for (int attempt = 0; attempt < 8; ++attempt) {
      const std::size_t from = bits() % (word.size() + 1);
      const std::size_t to = from + bits() % (attempt < 4 ? 5 : word.size() + 1);
      const auto part = std::span(word).subspan(from, std::min(to, word.size()) - from);
      ASSERT_EQ(word_of(job, {std::to_string(from), std::to_string(to)}),
                oracle::join({part.begin(), part.end()}))
          << "seed " << seed << ", range " << from << ":" << to;
    }
  }
}

TEST_P(Ranges, ReachPast64Bits) {
  // Symbol i of the Thue-Morse word is the parity of the bits of i.
  Job job({.axiom = "0", .productions = {{"0", "01"}, {"1", "10"}}, .iterations = 300},
          {.backend = GetParam()});
  const mpz_class from = (mpz_class(12345) << 250) - 20'000;
  std::string expected;
  for (mpz_class i = from; i < from + 50'000; ++i) {
    expected += static_cast<char>('0' + mpz_popcount(i.get_mpz_t()) % 2);
  }
  EXPECT_TRUE(word_of(job, {from.get_str(), mpz_class(from + 50'000).get_str()}) == expected);
}

TEST_P(Ranges, TheStartOfAHugeStochasticWordIsCheap) {
  Job job(bundled("stochastic_path", 500), {.backend = GetParam(), .memory = 4 << 20});
  EXPECT_THAT(word_of(job, {"", "9"}), testing::MatchesRegex("F([+-]F){4}"));
}

}  // namespace

}  // namespace lsys::test
