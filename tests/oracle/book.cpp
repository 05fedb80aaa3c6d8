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

/// `values` holds only the generation and the random numbers.
std::optional<Values> match(const BookSystem& system, const BookRule& rule, const Modules& word,
                            long position, Values values) {
  if (!fits(rule.predecessor, word[position])) return std::nullopt;
  const auto is_ignored = [&](long at) {
    return (system.ignored + (system.hides_brackets ? "[]" : "")).find(word[at].letter) !=
           std::string::npos;
  };
  values.assign(word[position].values.begin(), word[position].values.end());
  long at = position;
  for (auto wanted = rule.left.rbegin(); wanted != rule.left.rend(); ++wanted) {
    for (--at; at >= 0 && (is_ignored(at) || word[at].letter == '[' || word[at].letter == ']');
         --at) {
      if (word[at].letter == ']' && !system.hides_brackets) at = leave_branch(word, at, -1);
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
        if (word[at].letter == '[' && !system.hides_brackets) at = leave_branch(word, at, 1);
      }
    }
    if (at >= std::ssize(word) || !fits(wanted, word[at])) return std::nullopt;
    values.insert(values.end(), word[at].values.begin(), word[at].values.end());
  }
  for (const Formula& local : rule.locals) values.push_back(local(values));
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
  double step = 1;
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
      for (int i = 0; i < 3; ++i) at[i] += heading[i] * step * (is_bare ? 1 : module.values[0]);
    }
    if (letter == '+' || letter == '-') rotate(up, letter == '+' ? radians : -radians);
    if (letter == '&' || letter == '^') rotate(left, letter == '&' ? radians : -radians);
    if (letter == '\\' || letter == '/') rotate(heading, letter == '\\' ? radians : -radians);
    if (letter == '|') rotate(up, std::numbers::pi);
    if (letter == '!') width = is_bare ? width * 0.7 : std::abs(module.values[0]);
    if (letter == '\'')
      colour = (is_bare ? colour + 1 : static_cast<int>(std::floor(module.values[0]))) & 15;
    if (letter == '%') is_cut = true;
    if (letter == '"') step *= is_bare ? 0.5 : module.values[0];
    if (const Point level = cross({0, 1, 0}, heading); letter == '$' && norm(level) > 1e-12) {
      for (int i = 0; i < 3; ++i) left[i] = level[i] / norm(level);
      up = cross(heading, left);
    }
  }
};

std::vector<const BookRule*> in_order_tried(const BookSystem& system,
                                            const std::vector<BookRule>& rules) {
  std::vector<const BookRule*> tried;
  for (const bool first : {true, false}) {
    for (const BookRule& rule : rules) {
      if (first == (system.goes_by_order || !rule.left.empty() || !rule.right.empty()))
        tried.push_back(&rule);
    }
  }
  return tried;
}

using Match = std::pair<const BookRule*, Values>;

std::optional<Match> choose(const BookSystem& system, const std::vector<Match>& matches,
                            std::uint64_t bits) {
  if (matches.empty()) return std::nullopt;
  if (matches[0].first->weight == 0) return matches[0];
  const auto rank = [&](const Match& one) {
    return system.goes_by_order || !one.first->left.empty() || !one.first->right.empty();
  };
  std::vector<double> weights;
  double total = 0;
  for (const Match& one : matches)
    total += weights.emplace_back(rank(one) == rank(matches[0]) ? one.first->weight : 0);
  weights.push_back(system.has_absolute_weights && total < 1 ? 1 - total : 0);
  if (const std::size_t chosen = pick(weights, bits); chosen < matches.size())
    return matches[chosen];
  for (const Match& one : matches) {
    if (one.first->weight == 0) return one;
  }
  return std::nullopt;
}

Modules one_round(const BookSystem& system, const std::vector<BookRule>& rules, const Modules& word,
                  std::uint64_t key, unsigned generation, bool cuts) {
  const std::vector<const BookRule*> tried = in_order_tried(system, rules);
  Modules next;
  for (long position = 0; position < std::ssize(word); ++position) {
    if (cuts && word[position].letter == '%' && word[position].values.empty()) {
      position = leave_branch(word, position, 1) - 1;
      continue;
    }
    std::uint64_t name = 0;
    for (const char byte :
         word[position].letter == 'B' ? system.name_of_b : std::string{word[position].letter})
      name = splitmix(name, byte);
    const std::uint64_t state = splitmix(splitmix(key, name), word[position].variant);
    const std::uint64_t bits = system.variants > 0 ? splitmix(state, 0) : splitmix(key, position);
    std::vector<Match> matches;
    unsigned draws = 0;
    for (const BookRule* const rule : tried) {
      if (!fits(rule->predecessor, word[position])) continue;
      Values given;
      given.generation = generation;
      given.random = [bits, draws](unsigned number) {
        return std::ldexp(splitmix(bits, draws + number) >> 11, -53);
      };
      draws += rule->draws;
      if (const auto values = match(system, *rule, word, position, given))
        matches.emplace_back(rule, *values);
    }
    const auto chosen = choose(system, matches, bits);
    if (!chosen) {
      next.push_back(word[position]);
      continue;
    }
    const std::size_t first = next.size();
    for (const auto& [letter, formulas] : chosen->first->successor) {
      next.push_back({letter, {}, variant_at(system, state, next.size() - first)});
      for (const Formula& formula : formulas) next.back().values.push_back(formula(chosen->second));
    }
  }
  return next;
}

}  // namespace

void deal_variants(const BookSystem& system, Modules& axiom, std::uint64_t seed) {
  for (std::size_t i = 0; i < axiom.size(); ++i)
    axiom[i].variant = variant_at(system, splitmix(seed, 1), i);
}

Modules rewrite(const BookSystem& system, const Modules& word, std::uint64_t seed,
                unsigned generation) {
  const std::uint64_t key = splitmix(splitmix(seed, 0), generation);
  Modules next = one_round(system, system.rules, word, key, generation, system.cuts_word);
  for (unsigned round = 1; round <= system.decomposition.depth; ++round)
    next = one_round(system, system.decomposition.rules, next, splitmix(~key, round),
                     generation + 1, false);
  return next;
}

Modules interpret(const BookSystem& system, Modules word, std::uint64_t seed, unsigned generation) {
  for (unsigned round = 1; round <= system.homomorphism.depth; ++round)
    word = one_round(system, system.homomorphism.rules, word, splitmix(~splitmix(seed, 2), round),
                     generation, false);
  return word;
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
      solid.polygons.push_back({open.back(), turtle.colour, solid.tubes.size()});
      open.pop_back();
    }
  }
  return solid;
}

}  // namespace oracle
