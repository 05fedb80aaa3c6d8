#include "oracle/oracle.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace oracle {
std::uint64_t splitmix(std::uint64_t state, std::uint64_t index) {
  std::uint64_t z = state + 0x9E3779B97F4A7C15ULL * (index + 1);
  z ^= z >> 30;
  z *= 0xBF58476D1CE4E5B9ULL;
  z ^= z >> 27;
  z *= 0x94D049BB133111EBULL;
  return z ^ (z >> 31);
}

std::size_t pick(const std::vector<double>& weights, std::uint64_t seed, unsigned generation,
                 std::uint64_t position) {
  return pick(weights, splitmix(splitmix(splitmix(seed, 0), generation), position));
}

std::size_t pick(const std::vector<double>& weights, std::uint64_t bits) {
  const auto number = static_cast<double>(bits >> 32);
  double total = 0;
  for (const double weight : weights) total += weight;
  double running = 0;
  std::size_t chosen = 0;
  for (; chosen + 1 < weights.size(); ++chosen) {
    running += weights[chosen];
    if (weights[chosen] > 0 && number <= std::floor(running / total * 4294967295.0)) break;
  }
  return chosen;
}

Word symbols(const std::string& text) {
  Word word;
  for (const char symbol : text) word.emplace_back(1, symbol);
  return word;
}

std::string join(const Word& word) {
  std::string text;
  for (const std::string& symbol : word) text += symbol;
  return text;
}

Word rewrite(const Grammar& grammar, const Word& word, std::uint64_t seed, unsigned generation) {
  Word next;
  for (std::size_t i = 0; i < word.size(); ++i) {
    const auto rules = grammar.rules.find(word[i]);
    if (rules == grammar.rules.end()) {
      next.push_back(word[i]);
    } else {
      std::vector<double> weights;
      for (const Rule& rule : rules->second) weights.push_back(rule.weight);
      const Word& successor = rules->second[pick(weights, seed, generation, i)].successor;
      next.insert(next.end(), successor.begin(), successor.end());
    }
  }
  return next;
}

Word derive(const Grammar& grammar, std::uint64_t seed) {
  Word word = grammar.axiom;
  for (unsigned generation = 0; generation < grammar.iterations; ++generation) {
    word = rewrite(grammar, word, seed, generation);
  }
  return word;
}

Drawing draw(const Grammar& grammar, const Word& word) {
  struct State {
    long double x, y, degrees;
  };
  State state{0, 0, grammar.heading};
  std::vector<State> stack;
  const double turn = grammar.plus_turns_right ? -grammar.angle : grammar.angle;
  Drawing drawing;
  for (const std::string& symbol : word) {
    const char letter = symbol[0];
    if (letter == '+') state.degrees = std::fmod(state.degrees + turn, 360.0L);
    if (letter == '-') state.degrees = std::fmod(state.degrees - turn, 360.0L);
    if (letter == '|') state.degrees = std::fmod(state.degrees + 180, 360.0L);
    if (letter == '[') stack.push_back(state);
    drawing.max_depth = std::max(drawing.max_depth, stack.size());
    if (letter == ']') {
      if (stack.empty()) return {{}, {}, 0, true};
      state = stack.back();
      stack.pop_back();
    }
    if (letter != 'F' && letter != 'G' && letter != 'f') continue;
    const State from = state;
    const auto radians = static_cast<double>(state.degrees * std::numbers::pi_v<long double> / 180);
    state.x += grammar.step * std::cos(radians);
    state.y += grammar.step * std::sin(radians);
    if (letter == 'f') continue;
    drawing.lines.push_back({from.x, from.y, state.x, state.y});
    drawing.depths.push_back(stack.size());
  }
  return drawing;
}

}  // namespace oracle
