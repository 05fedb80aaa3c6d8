#include "oracle/book.hpp"

#include <cmath>
#include <numbers>

#include "oracle/oracle.hpp"

namespace oracle {
namespace {

bool fits(const Module& pattern, const Module& module) {
  return pattern.letter == module.letter && pattern.values.size() == module.values.size();
}

/// The position of the bracket that ends the branch which `at` is in, going by `direction`.
long leave_branch(const Modules& word, long at, int direction) {
  for (int depth = 1; depth > 0;) {
    at += direction;
    if (at < 0 || at >= std::ssize(word)) break;
    if (word[at].letter == '[') depth += direction;
    if (word[at].letter == ']') depth -= direction;
  }
  return at;
}

std::optional<std::vector<double>> match(const BookSystem& system, const BookRule& rule,
                                         const Modules& word, long position) {
  if (!fits(rule.predecessor, word[position])) return std::nullopt;
  const auto is_ignored = [&](long at) {
    return system.ignored.find(word[at].letter) != std::string::npos;
  };
  std::vector<double> values = word[position].values;
  long at = position;
  for (auto wanted = rule.left.rbegin(); wanted != rule.left.rend(); ++wanted) {
    for (--at; at >= 0 && (is_ignored(at) || word[at].letter == '[' || word[at].letter == ']');
         --at) {
      if (word[at].letter == ']') at = leave_branch(word, at, -1);
    }
    if (at < 0 || !fits(*wanted, word[at])) return std::nullopt;
    values.insert(values.begin(), word[at].values.begin(), word[at].values.end());
  }
  at = position;
  for (const Module& wanted : rule.right) {
    if (wanted.letter == ']') {
      at = leave_branch(word, at, 1);
    } else {
      for (++at; at < std::ssize(word) &&
                 (is_ignored(at) || (word[at].letter == '[' && wanted.letter != '['));
           ++at) {
        if (word[at].letter == '[') at = leave_branch(word, at, 1);
      }
    }
    if (at >= std::ssize(word) || !fits(wanted, word[at])) return std::nullopt;
    values.insert(values.end(), word[at].values.begin(), word[at].values.end());
  }
  if (rule.condition && rule.condition(values) == 0) return std::nullopt;
  return values;
}

Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

double norm(const Point& a) { return std::hypot(a[0], a[1], a[2]); }

std::uint64_t variant_at(const BookSystem& system, std::uint64_t state, std::uint64_t position) {
  return (splitmix(state, position + 1) >> 32) * system.variants >> 32;
}

struct Turtle {
  Point at{0, 0, 0};
  Point heading{0, 1, 0};
  Point left{-1, 0, 0};
  Point up{0, 0, 1};
  double width = -1;
  int colour = 0;
  bool is_cut = false;

  /// Right-handed, about an axis of any length.
  void rotate(Point axis, double radians) {
    const double length = norm(axis);
    if (length == 0) return;
    for (double& part : axis) part /= length;
    for (Point* vector : {&heading, &left, &up}) {
      const Point once = cross(axis, *vector);
      const Point twice = cross(axis, once);
      for (int i = 0; i < 3; ++i)
        (*vector)[i] += std::sin(radians) * once[i] + (1 - std::cos(radians)) * twice[i];
    }
  }

  void obey(const Module& module, double angle) {
    const bool is_bare = module.values.empty();
    const double radians = (is_bare ? angle : module.values[0]) * std::numbers::pi / 180;
    const char letter = module.letter;
    if (letter == 'F' || letter == 'f') {
      for (int i = 0; i < 3; ++i) at[i] += heading[i] * (is_bare ? 1 : module.values[0]);
    }
    if (letter == '+' || letter == '-') rotate(up, letter == '+' ? radians : -radians);
    if (letter == '&' || letter == '^') rotate(left, letter == '&' ? radians : -radians);
    if (letter == '\\' || letter == '/') rotate(heading, letter == '\\' ? radians : -radians);
    if (letter == '|') rotate(up, std::numbers::pi);
    if (letter == '!') width = is_bare ? width * 0.7 : std::abs(module.values[0]);
    if (letter == '\'')
      colour = (is_bare ? colour + 1 : static_cast<int>(std::floor(module.values[0]))) & 15;
    if (letter == '%') is_cut = true;
    if (const Point level = cross({0, 1, 0}, heading); letter == '$' && norm(level) > 1e-12) {
      for (int i = 0; i < 3; ++i) left[i] = level[i] / norm(level);
      up = cross(heading, left);
    }
  }
};

}  // namespace

void deal_variants(const BookSystem& system, Modules& axiom, std::uint64_t seed) {
  for (std::size_t i = 0; i < axiom.size(); ++i)
    axiom[i].variant = variant_at(system, splitmix(seed, 1), i);
}

Modules rewrite(const BookSystem& system, const Modules& word, std::uint64_t seed,
                unsigned generation) {
  Modules next;
  for (long position = 0; position < std::ssize(word); ++position) {
    std::vector<std::pair<const BookRule*, std::vector<double>>> matches;
    std::vector<double> weights;
    for (const bool with_context : {true, false}) {
      if (!matches.empty()) break;
      for (const BookRule& rule : system.rules) {
        if (with_context == (rule.left.empty() && rule.right.empty())) continue;
        if (const auto values = match(system, rule, word, position)) {
          matches.emplace_back(&rule, *values);
          weights.push_back(rule.weight);
        }
      }
    }
    if (matches.empty()) {
      next.push_back(word[position]);
      continue;
    }
    const std::uint64_t state = splitmix(
        splitmix(splitmix(splitmix(seed, 0), generation), splitmix(0, word[position].letter)),
        word[position].variant);
    const auto& [rule, values] =
        matches[weights[0] == 0       ? 0
                : system.variants > 0 ? pick(weights, splitmix(state, 0))
                                      : pick(weights, seed, generation, position)];
    const std::size_t first = next.size();
    for (const auto& [letter, formulas] : rule->successor) {
      next.push_back({letter, {}, variant_at(system, state, next.size() - first)});
      for (const Formula& formula : formulas) next.back().values.push_back(formula(values));
    }
  }
  return next;
}

Solid build(const BookSystem& system, const Modules& word) {
  Solid solid;
  Turtle turtle;
  std::vector<Turtle> saved;
  std::vector<std::vector<Point>> open;
  for (const Module& module : word) {
    if (module.letter == '[') saved.push_back(turtle);
    if (module.letter == ']') {
      turtle = saved.back();
      saved.pop_back();
    }
    if (turtle.is_cut) continue;
    const Point from = turtle.at;
    turtle.obey(module, system.angle);
    if (module.letter == 'F') solid.tubes.push_back({from, turtle.at, turtle.width, turtle.colour});
    if (module.letter == 'F' && system.tropism) {
      const auto [x, y, z, susceptibility] = *system.tropism;
      const Point axis = cross(turtle.heading, {x, y, z});
      turtle.rotate(axis, susceptibility * norm(axis));
    }
    if (module.letter == '{') open.emplace_back();
    if (module.letter == '.' && !open.empty()) open.back().push_back(turtle.at);
    if (module.letter == '}') {
      solid.polygons.push_back(open.back());
      open.pop_back();
    }
  }
  return solid;
}

}  // namespace oracle
