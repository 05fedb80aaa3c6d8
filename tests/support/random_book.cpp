#include "support/random_book.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <random>

namespace lsys::test {
namespace {

using Values = const oracle::Values&;
using Term = std::pair<std::string, oracle::Formula>;

std::string name_of(char letter, bool has_names) {
  return has_names && letter == 'B' ? "bud" : std::string(1, letter);
}

class BookWriter {
 public:
  BookWriter(std::uint64_t seed, BookFeatures features) : bits_(seed), features_(features) {}

  bool is_cpfg() const { return features_.turtle == std::string("cpfg"); }
  std::size_t below(std::size_t count) { return bits_() % count; }

  /// Appends a random word to the rule's successor, and returns its text.
  std::string successor(oracle::BookRule& rule, std::size_t length, int depth = 0) {
    std::string text;
    const auto add = [&](char letter, std::size_t arity) {
      std::vector<std::string> arguments;
      rule.successor.push_back({letter, {}});
      for (std::size_t i = 0; i < arity; ++i) {
        auto [written, formula] = term(2);
        arguments.push_back("mod(" + written + ", 40)");
        rule.successor.back().second.emplace_back(
            [f = formula](Values v) { return std::fmod(f(v), 40); });
      }
      text += name_of(letter, features_.phases);
      if (arity > 0) text += fmt::format("({})", fmt::join(arguments, ","));
    };
    const std::string commands =
        std::string("+-f|") + (features_.solids ? "&^\\/!'" : "") + (features_.bending ? "$" : "");
    for (std::size_t i = 0; i < length; ++i) {
      const std::size_t kind = below(12);
      if (kind < 6) {
        const oracle::Module module = any_module();
        add(module.letter, module.values.size());
      } else if (kind < 10 || depth > 1) {
        const bool has_parameter = below(3) == 0 && (features_.parameters || features_.solids);
        add(commands[below(commands.size())], has_parameter ? 1 : 0);
      } else if (kind == 10 && features_.solids) {
        for (const char letter : std::string("{.f.+[f.]}")) add(letter, 0);
      } else {
        add('[', 0);
        text += successor(rule, below(4), depth + 1);
        if ((features_.solids || is_cpfg()) && below(4) == 0) add('%', 0);
        if (features_.phases && features_.solids && below(4) == 0) add('"', 0);
        text += successor(rule, below(2), depth + 1);
        add(']', 0);
      }
    }
    return text;
  }

  /// Unless it `may_vary`, whether it matches depends on its module alone.
  std::string rule(oracle::BookRule& rule, bool may_vary = true, std::size_t longest = 9) {
    names_ = 0;
    draws_ = &rule.draws;
    std::string text;
    if (features_.contexts && may_vary && below(3) == 0)
      text += pattern(rule.left, 1 + below(2)) + " < ";
    oracle::Modules own;
    text += pattern(own, 1);
    rule.predecessor = own[0];
    if (features_.contexts && may_vary && below(3) == 0) {
      text += " > ";
      if (!is_cpfg() && below(3) == 0) {
        rule.right.push_back({'['});
        text += "[" + pattern(rule.right, 1) + "]";
        rule.right.push_back({']'});
      }
      text += pattern(rule.right, 1);
    }
    if (features_.locals && below(2) == 0) {
      text += locals(rule, may_vary);
    } else if (names_ > 0 && below(2) == 0) {
      draws_ = nullptr;  // Each term stands there twice.
      const Term a = term(1);
      const Term b = term(1);
      text += fmt::format(" : {0} <= {1} || !({0} > 5) && {1} != 2", a.first, b.first);
      rule.condition = [f = a.second, g = b.second](Values v) {
        return f(v) <= g(v) || (f(v) <= 5 && g(v) != 2);
      };
    }
    draws_ = &rule.draws;
    text += " -> " + successor(rule, below(longest));
    if (features_.weights && below(4) != 0)
      text += fmt::format(" : {}", rule.weight = 0.25 * static_cast<double>(1 + below(3)));
    return text;
  }

 private:
  std::string locals(oracle::BookRule& rule, bool may_vary) {
    const auto block = [&] {
      std::string text = "{";
      for (std::size_t count = 1 + below(2); count > 0; --count) {
        auto [written, formula] = term(2);
        text += fmt::format("x{} = {}; ", names_++, written);
        rule.locals.push_back(std::move(formula));
      }
      return text + "}";
    };
    if (!may_vary) return " : " + block();
    std::string text = " : " + block();
    const Term test = term(1);
    rule.condition = [f = test.second](Values v) { return f(v) < 6; };
    text += " " + test.first + " < 6 ";
    return text + block();
  }

  Term random_term() {
    const unsigned number = (*draws_)++;
    if (below(2) == 0) return {"rand(12)", [number](Values v) { return 12 * v.random(number); }};
    const Term low = term(1);
    const Term high = term(1);
    return {fmt::format("rand({}, {})", low.first, high.first),
            [number, f = low.second, g = high.second](Values v) {
              return (g(v) - f(v)) * v.random(number) + f(v);
            }};
  }

  oracle::Module any_module() {
    const char letter = "ABF"[below(3)];
    const std::size_t arity = !features_.parameters ? 0
                              : letter == 'A'       ? 2
                              : letter == 'F'       ? 1
                                                    : below(2);
    return {letter, std::vector<double>(arity)};
  }

  std::string pattern(oracle::Modules& into, std::size_t length) {
    std::string text;
    for (std::size_t i = 0; i < length; ++i) {
      text += name_of(into.emplace_back(any_module()).letter, features_.phases);
      for (std::size_t k = 0; k < into.back().values.size(); ++k)
        text += fmt::format("{}x{}", k == 0 ? '(' : ',', names_++);
      if (!into.back().values.empty()) text += ')';
    }
    return text;
  }

  Term term(int depth) {
    if (features_.locals && draws_ != nullptr && below(6) == 0) {
      if (below(2) == 0) return {"generation", [](Values v) { return v.generation; }};
      if (features_.weights) return random_term();
    }
    if (depth == 0 || below(3) == 0) {
      if (names_ > 0 && below(3) != 0) {
        const std::size_t name = below(names_);
        return {fmt::format("x{}", name), [name](Values v) { return v[name]; }};
      }
      const double value = 0.75 * static_cast<double>(1 + below(20));
      return {fmt::format("{}", value), [value](Values /*values*/) { return value; }};
    }
    const Term a = term(depth - 1);
    const Term b = term(depth - 1);
    const std::size_t kind = below(5);
    const std::array forms{"({} + {})", "({} - {})", "{} * ({})", "({} / (1 + abs({})))",
                           "max(-{}, {})"};
    return {fmt::format(fmt::runtime(forms[kind]), a.first, b.first),
            [kind, f = a.second, g = b.second](Values v) {
              const double x = f(v);
              const double y = g(v);
              return std::array{x + y, x - y, x * y, x / (1 + std::abs(y)), std::max(-x, y)}[kind];
            }};
  }

  std::mt19937_64 bits_;
  BookFeatures features_;
  std::size_t names_ = 0;
  unsigned* draws_ = nullptr;
};

}  // namespace

RandomBook::RandomBook(std::uint64_t seed, BookFeatures features) {
  BookWriter writer(seed, features);
  oracle::BookRule start;
  system.angle = 17.5 * static_cast<double>(1 + writer.below(5));
  system.ignored = features.contexts ? "+-f" : "";
  text = fmt::format("turtle: {}\naxiom: {}\nangle: {}\n", features.turtle,
                     writer.successor(start, 8), system.angle);
  system.name_of_b = name_of('B', features.phases);
  system.cuts_word = writer.is_cpfg();
  system.has_absolute_weights = features.turtle == std::string("houdini");
  if (features.phases && writer.below(2) == 0) {
    system.ignored = "+-f|&^\\/!'${.}%\"";
    system.hides_brackets = writer.is_cpfg();
    text += "consider: A bud F\n";
  } else {
    text += "ignore: " + system.ignored + '\n';
  }
  system.goes_by_order = features.phases && writer.below(2) == 0;
  if (features.phases)
    text +=
        fmt::format("module: bud bu\nprecedence: {}\n", system.goes_by_order ? "order" : "context");
  for (const auto& [letter, formulas] : start.successor) {
    word.push_back({letter});
    for (const auto& formula : formulas) word.back().values.push_back(formula({}));
  }
  if (features.variants) {
    text += fmt::format("variants: {}\n", system.variants = 1 + writer.below(9));
    oracle::deal_variants(system, word, seed);
  }
  if (features.bending && writer.below(2) == 0) {
    system.tropism = {0.3, -1, 0.1, 0.02};
    text += "tropism: 0.3 -1 0.1 0.02\n";
  }
  for (int i = 0; i < (features.contexts && features.parameters ? 24 : 9); ++i)
    text += writer.rule(system.rules.emplace_back()) + '\n';

  for (const auto& [heading, phase] : {std::pair{"decomposition", &system.decomposition},
                                       std::pair{"homomorphism", &system.homomorphism}}) {
    if (!features.phases || (phase == &system.decomposition && writer.below(3) == 0)) continue;
    phase->depth = system.has_absolute_weights ? 1 : 1 + writer.below(3);
    text += fmt::format("{}\nmaximum depth: {}\n", heading, phase->depth);
    for (int i = 0; i < 3; ++i)
      text += writer.rule(phase->rules.emplace_back(), phase->depth == 1,
                          phase == &system.homomorphism ? 11 : 7) +
              '\n';
  }

  unsigned generation = 0;
  for (; generation < 12 && word.size() < 600; ++generation)
    word = oracle::rewrite(system, word, seed, generation);
  text += fmt::format("iterations: {}\n", generation);
  interpreted = oracle::interpret(system, word, seed, generation);
}

std::string spelled(const oracle::Modules& word, bool has_names) {
  std::string text;
  for (const auto& [letter, values, variant] : word) {
    text += name_of(letter, has_names);
    for (std::size_t i = 0; i < values.size(); ++i)
      text += fmt::format("{}{}", i == 0 ? '(' : ',', values[i] + 0.0);
    if (!values.empty()) text += ')';
  }
  return text;
}

}  // namespace lsys::test
