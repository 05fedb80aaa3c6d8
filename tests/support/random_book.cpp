#include "support/random_book.hpp"

#include <fmt/format.h>

#include <cmath>
#include <random>

namespace lsys::test {
namespace {

using Values = const std::vector<double>&;
using Term = std::pair<std::string, oracle::Formula>;

class BookWriter {
 public:
  BookWriter(std::uint64_t seed, BookFeatures features) : bits_(seed), features_(features) {}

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
      text += arity == 0 ? std::string(1, letter)
                         : fmt::format("{}({})", letter, fmt::join(arguments, ","));
    };
    const std::string commands =
        std::string("+-f|") + (features_.solids ? "&^\\/!'" : "") + (features_.bending ? "$" : "");
    for (std::size_t i = 0; i < length; ++i) {
      const std::size_t kind = below(12);
      if (kind < 6) {
        const oracle::Module module = any_module();
        add(module.letter, module.values.size());
      } else if (kind < 10 || depth > 1) {
        add(commands[below(commands.size())],
            below(3) == 0 && (features_.parameters || features_.solids) ? 1 : 0);
      } else if (kind == 10 && features_.solids) {
        for (const char letter : std::string("{.f.+[f.]}")) add(letter, 0);
      } else {
        add('[', 0);
        text += successor(rule, below(4), depth + 1);
        if (features_.solids && below(4) == 0) add('%', 0);
        text += successor(rule, below(2), depth + 1);
        add(']', 0);
      }
    }
    return text;
  }

  std::string rule(oracle::BookRule& rule) {
    names_ = 0;
    std::string text;
    if (features_.contexts && below(3) == 0) text += pattern(rule.left, 1 + below(2)) + " < ";
    oracle::Modules own;
    text += pattern(own, 1);
    rule.predecessor = own[0];
    if (features_.contexts && below(3) == 0) {
      text += " > ";
      if (below(3) == 0) {
        rule.right.push_back({'['});
        text += "[" + pattern(rule.right, 1) + "]";
        rule.right.push_back({']'});
      }
      text += pattern(rule.right, 1);
    }
    if (names_ > 0 && below(2) == 0) {
      const Term a = term(1);
      const Term b = term(1);
      text += fmt::format(" : {0} <= {1} || !({0} > 5) && {1} != 2", a.first, b.first);
      rule.condition = [f = a.second, g = b.second](Values v) {
        return f(v) <= g(v) || (f(v) <= 5 && g(v) != 2);
      };
    }
    text += " -> " + successor(rule, below(9));
    if (features_.weights && below(4) != 0)
      text += fmt::format(" : {}", rule.weight = 0.25 * static_cast<double>(1 + below(3)));
    return text;
  }

 private:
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
      text += into.emplace_back(any_module()).letter;
      for (std::size_t k = 0; k < into.back().values.size(); ++k)
        text += fmt::format("{}x{}", k == 0 ? '(' : ',', names_++);
      if (!into.back().values.empty()) text += ')';
    }
    return text;
  }

  Term term(int depth) {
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
};

}  // namespace

RandomBook::RandomBook(std::uint64_t seed, BookFeatures features) {
  BookWriter writer(seed, features);
  oracle::BookRule start;
  system.angle = 17.5 * static_cast<double>(1 + writer.below(5));
  system.ignored = features.contexts ? "+-f" : "";
  text = fmt::format("axiom: {}\nangle: {}\nignore: {}\n", writer.successor(start, 8), system.angle,
                     system.ignored);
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

  unsigned generation = 0;
  for (; generation < 12 && word.size() < 600; ++generation)
    word = oracle::rewrite(system, word, seed, generation);
  text += fmt::format("iterations: {}\n", generation);
}

std::string spelled(const oracle::Modules& word) {
  std::string text;
  for (const auto& [letter, values, variant] : word) {
    text += letter;
    for (std::size_t i = 0; i < values.size(); ++i)
      text += fmt::format("{}{}", i == 0 ? '(' : ',', values[i] + 0.0);
    if (!values.empty()) text += ')';
  }
  return text;
}

}  // namespace lsys::test
