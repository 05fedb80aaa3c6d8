#include "support/random_grammar.hpp"

#include <array>
#include <random>

namespace lsys::test {
namespace {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : bits_(seed) {}

  std::size_t below(std::size_t count) { return bits_() % count; }

  template <class T, std::size_t N>
  T among(const std::array<T, N>& values) {
    return values[below(N)];
  }

 private:
  std::mt19937_64 bits_;
};

constexpr std::array kLetters{"F", "G", "f", "X", "F_l", "Ω"};

oracle::Word random_word(Dice& dice, std::size_t length, Brackets brackets) {
  oracle::Word word;
  std::size_t depth = 0;
  while (word.size() < length) {
    const std::size_t kind = dice.below(brackets == Brackets::none ? 8 : 11);
    if (kind < 5) {
      word.emplace_back(dice.among(kLetters));
    } else if (kind < 8) {
      word.emplace_back(dice.among(std::array{"+", "-", "+", "-", "|"}));
    } else if (kind < 10 && (depth == 0 || kind == 8)) {
      word.emplace_back("[");
      ++depth;
    } else if (depth > 0 || brackets == Brackets::across_rules) {
      word.emplace_back("]");
      depth -= depth > 0 ? 1 : 0;
    }
  }
  if (brackets == Brackets::balanced) word.insert(word.end(), depth, "]");
  return word;
}

}  // namespace

oracle::Grammar random_grammar(std::uint64_t seed, Brackets brackets, bool stochastic,
                               std::size_t most_symbols) {
  Dice dice(seed);
  oracle::Grammar grammar;
  grammar.angle = dice.among(std::array{90.0, 60.0, 22.5, 25.7, 137.50776, -45.0, 0.0, 400.123456});
  grammar.heading = dice.among(std::array{90.0, 0.0, 33.3, -180.0});
  grammar.step = dice.among(std::array{1.0, 0.1, 5.0});
  grammar.plus_turns_right = dice.below(2) == 0;
  grammar.axiom = random_word(dice, 2 + dice.below(6), brackets);
  // Many open branches, so that most words have something for each stray ']' to close.
  const bool is_deep = brackets == Brackets::across_rules && dice.below(4) != 0;
  const std::size_t opens = is_deep ? most_symbols / 8 : dice.below(3);
  for (std::size_t i = 0; i < opens && brackets != Brackets::none; ++i) {
    grammar.axiom.insert(grammar.axiom.begin(), {"[", i % 16 == 0 ? "G" : "-"});
  }

  for (const char* letter : kLetters) {
    if (dice.below(5) == 0) continue;
    const std::size_t alternatives = stochastic ? 1 + dice.below(6) : 1;
    for (std::size_t i = 0; i < alternatives; ++i) {
      const std::size_t length = dice.below(7) == 0 ? 0 : dice.below(dice.below(8) == 0 ? 40 : 10);
      const double weight = i == 0 ? 0.5 : dice.among(std::array{0.0, 0.1, 1.0, 3.0});
      grammar.rules[letter].push_back({random_word(dice, length, brackets), weight});
    }
  }
  if (dice.below(6) == 0) grammar.rules["+"] = {{{"+", "F", "-", "+"}}};
  if (brackets == Brackets::across_rules && dice.below(4) == 0) grammar.rules["]"] = {{{"G", "]"}}};

  oracle::Word word = oracle::rewrite(grammar, grammar.axiom, seed, 0);
  while (word.size() <= most_symbols && grammar.iterations < 40) {
    word = oracle::rewrite(grammar, word, seed, ++grammar.iterations);
  }
  return grammar;
}

System to_system(const oracle::Grammar& grammar) {
  System system{.name = "test",
                .axiom = oracle::join(grammar.axiom),
                .angle = grammar.angle,
                .iterations = grammar.iterations,
                .turtle = Turtle::abop,
                .plus = grammar.plus_turns_right ? Side::right : Side::left,
                .heading = grammar.heading,
                .step = grammar.step};
  for (const auto& [symbol, rules] : grammar.rules) {
    for (const oracle::Rule& rule : rules) {
      system.productions.push_back({symbol, oracle::join(rule.successor), rule.weight});
    }
  }
  return system;
}

}  // namespace lsys::test
