// The whole language, serially and naively. It shares no code with the engine.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace oracle {

struct Module {
  char letter;
  std::vector<double> values{};
  std::uint64_t variant = 0;
};

using Modules = std::vector<Module>;

/// The values of the left context, the predecessor, the right context and the local variables, in
/// that order.
struct Values : std::vector<double> {
  double generation = 0;
  std::function<double(unsigned)> random;  ///< By its number within the rule.
};

using Formula = std::function<double(const Values&)>;

struct BookRule {
  // Patterns: only their letters and their numbers of values count.
  Modules left;
  Module predecessor;
  Modules right;
  Formula condition;
  std::vector<std::pair<char, std::vector<Formula>>> successor;
  double weight = 0;  ///< 0 for none.
  std::vector<Formula> locals{};
  unsigned draws = 0;  ///< How many random numbers it takes.
};

struct BookPhase {
  std::vector<BookRule> rules;
  unsigned depth = 1;
};

struct BookSystem {
  Modules axiom;
  std::vector<BookRule> rules;
  std::string ignored;
  double angle = 90;
  std::optional<std::array<double, 4>> tropism;
  std::uint64_t variants = 0;
  BookPhase decomposition{};
  BookPhase homomorphism{};
  bool goes_by_order = false;
  bool hides_brackets = false;  ///< From contexts.
  bool cuts_word = false;       ///< Whether '%' leaves it, as in cpfg.
  bool has_absolute_weights = false;
  std::string name_of_b = "B";
};

using Point = std::array<double, 3>;

struct Tube {
  Point from;
  Point to;
  double width;  ///< In steps if it was set; else the share of the pen, negated.
  int colour;
};

struct Polygon {
  std::vector<Point> corners;
  int colour;
  std::size_t tubes_before;  ///< Drawn before it closes.
};

struct Solid {
  std::vector<Tube> tubes;
  std::vector<Polygon> polygons;
};

/// Gives the modules of an axiom their variants.
void deal_variants(const BookSystem& system, Modules& axiom, std::uint64_t seed);

/// The next generation, decomposed.
Modules rewrite(const BookSystem& system, const Modules& word, std::uint64_t seed,
                unsigned generation);
Modules interpret(const BookSystem& system, Modules word, std::uint64_t seed, unsigned generation);
/// Polygons take their corners from '.' alone.
Solid build(const BookSystem& system, const Modules& word);

}  // namespace oracle
