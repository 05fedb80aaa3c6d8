// A plain serial L-system, written from the manual. It shares no code with the engine.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace oracle {

using Word = std::vector<std::string>;

struct Rule {
  Word successor;
  double weight = 1;
};

/// Follows the `abop` turtle.
struct Grammar {
  Word axiom;
  std::map<std::string, std::vector<Rule>> rules;
  unsigned iterations = 0;
  double angle = 90;
  double heading = 90;
  double step = 1;
  bool plus_turns_right = false;
};

struct Drawing {
  std::vector<std::array<long double, 4>> lines;
  std::vector<std::size_t> depths;
  std::size_t max_depth = 0;
  bool has_stray_close = false;
};

std::uint64_t splitmix(std::uint64_t state, std::uint64_t index);

/// The alternative that those random bits pick.
std::size_t pick(const std::vector<double>& weights, std::uint64_t bits);

/// The alternative that a symbol takes.
std::size_t pick(const std::vector<double>& weights, std::uint64_t seed, unsigned generation,
                 std::uint64_t position);

/// One symbol per byte.
Word symbols(const std::string& text);
std::string join(const Word& word);

Word rewrite(const Grammar& grammar, const Word& word, std::uint64_t seed, unsigned generation);
Word derive(const Grammar& grammar, std::uint64_t seed = 0);
Drawing draw(const Grammar& grammar, const Word& word);

}  // namespace oracle
