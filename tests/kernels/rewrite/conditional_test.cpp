// Contexts and parameters on words long enough to fill the back ends' own tiles and lanes.
#include <fmt/format.h>

#include <random>
#include <string>
#include <vector>

#include "support/jobs.hpp"
#include "support/random_book.hpp"

namespace lsys::test {
namespace {

LSYS_ON_EACH_BACKEND(Conditional);

/// Its nesting wanders, so that branches of every length and depth come up.
std::string wandering_word(std::mt19937_64& random, const std::string& letters,
                           std::size_t length) {
  std::string word;
  for (std::size_t depth = 0; word.size() < length;) {
    const std::size_t pick = random() % 8;
    if (pick == 0) {
      word += '[';
      ++depth;
    } else if (pick == 1 && depth > 0) {
      word += ']';
      --depth;
    } else {
      word += letters[random() % letters.size()];
    }
  }
  return word;
}

void expect_word(const std::string& text, const oracle::BookSystem& book, unsigned iterations,
                 Backend backend) {
  oracle::Modules word = book.axiom;
  for (unsigned generation = 0; generation < iterations; ++generation)
    word = oracle::rewrite(book, word, 0, generation);
  const std::string expected = spelled(word);
  EXPECT_TRUE(expected != spelled(book.axiom)) << "no rule applied";
  System system = parse_system(text);
  system.iterations = iterations;
  EXPECT_TRUE(word_of(system, {.backend = backend, .force = true}) == expected);
}

TEST_P(Conditional, ContextsFollowDeepAndLongBranchesWithFewLettersOrMany) {
  for (const std::string letters : {"AB", "ABCDEHIJKLMNOP", "ABCDEHIJKLMNOPQRSTUVW"}) {
    SCOPED_TRACE(letters);
    std::mt19937_64 random(letters.size());
    const auto any = [&] { return letters[random() % letters.size()]; };
    const std::string axiom = wandering_word(random, letters + "++", 80'000);
    oracle::BookSystem book;
    book.ignored = "+";
    for (const char letter : axiom) book.axiom.push_back({letter});
    std::string text = "ignore: +\naxiom: " + axiom + "\n";
    for (const char letter : letters) {
      const char left = any();
      const char right = any();
      const char own = any();
      book.rules.push_back({{{left}}, {own}, {{letter}}, {}, {{'X', {}}, {right, {}}}});
      book.rules.push_back({{{letter}}, {right}, {}, {}, {{left, {}}}});
      text += std::string{left, '<', own, '>', letter, '=', 'X', right, '\n'};
      text += std::string{letter, '<', right, '=', left, '\n'};
    }
    expect_word(text, book, 2, GetParam());
  }
}

TEST_P(Conditional, SearchesShareTheWayOverALongStretch) {
  const auto expect_rewritten = [&](const std::string& rules, const std::string& axiom,
                                    const std::string& expected) {
    const System system = parse_system("iterations: 1\nignore: F\n" + rules + "\naxiom: " + axiom);
    EXPECT_TRUE(word_of(system, {.backend = GetParam()}) == expected) << rules;
  };
  const auto many = [](const std::string& part) {
    std::string all;
    for (int i = 0; i < 30'000; ++i) all += part;
    return all;
  };
  expect_rewritten("AA < B -> b", "AA" + many("[B]"), "AA" + many("[b]"));
  expect_rewritten("AA < F > BB -> f", "AA" + many("F[]") + "BB", "AA" + many("f[]") + "BB");
  expect_rewritten("F > [B] -> f", many("FFF") + "[B]", many("fff") + "[B]");
}

TEST_P(Conditional, ModulesOfManyKindsTakeTheirOwnRulesAndParameters) {
  using Values = std::vector<double>;
  const std::string letters = "AAAAAAAABBBCDEHIJKLMNOPQRSTUVW";
  std::mt19937_64 random(letters.size());
  oracle::BookSystem book;
  for (const char letter : wandering_word(random, letters, 3000)) {
    const bool is_bracket = letter == '[' || letter == ']';
    book.axiom.push_back(
        {letter, is_bracket ? Values{} : Values{static_cast<double>(random() % 20)}});
  }
  std::string text = "axiom: " + spelled(book.axiom) + "\n";
  for (const char letter : letters.substr(letters.rfind('A'))) {
    const int limit = static_cast<int>(random() % 20);
    const char next = letters[random() % letters.size()];
    book.rules.push_back({{},
                          {letter, {0}},
                          {},
                          [=](const Values& x) { return x[0] < limit ? 1.0 : 0.0; },
                          {{next, {[=](const Values& x) { return x[0] * 2 + limit; }}},
                           {letter, {[](const Values& x) { return x[0] - 1; }}}}});
    text += fmt::format("{0}(x) : x < {1} -> {2}(x*2+{1}){0}(x-1)\n", letter, limit, next);
  }
  expect_word(text, book, 4, GetParam());
}

}  // namespace
}  // namespace lsys::test
