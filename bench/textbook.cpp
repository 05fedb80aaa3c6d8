#include <cmath>
#include <fstream>
#include <map>
#include <numbers>
#include <random>

#include "grammar/grammar.hpp"
#include "yardsticks.hpp"

namespace lsys::bench {
namespace {

template <class Draw>
void textbook_walk(const PlainSystem& system, const std::string& word, const Draw& draw) {
  struct State {
    double x, y, radians;
  };
  State state{0, 0, system.heading * std::numbers::pi / 180};
  const double turn = system.angle * std::numbers::pi / 180;
  std::vector<State> stack;
  for (const unsigned char symbol : word) {
    if (symbol == '+') {
      state.radians += turn;
    } else if (symbol == '-') {
      state.radians -= turn;
    } else if (symbol == '[') {
      stack.push_back(state);
    } else if (symbol == ']') {
      state = stack.back();
      stack.pop_back();
    } else if (system.draws[symbol] || system.moves[symbol]) {
      const State from = state;
      state.x += system.step * std::cos(state.radians);
      state.y += system.step * std::sin(state.radians);
      if (system.draws[symbol]) draw(from.x, from.y, state.x, state.y);
    }
  }
}

}  // namespace

PlainSystem::PlainSystem(const System& system)
    : iterations(system.iterations),
      angle(system.plus == Side::left ? system.angle : -system.angle),
      heading(system.heading),
      step(system.step) {
  const Grammar grammar(system);
  const auto byte_of = [&](Symbol symbol) {
    const std::string& spelling = grammar.letters[symbol].spelling;
    return static_cast<unsigned char>(spelling.size() == 1 ? spelling[0] : 128 + symbol);
  };
  const auto text_of = [&](const Word& word) {
    std::string text;
    for (const Symbol symbol : word) text += static_cast<char>(byte_of(symbol));
    return text;
  };
  axiom = text_of(grammar.axiom);
  is_stochastic = grammar.is_stochastic();
  for (std::size_t symbol = 0; symbol < grammar.letters.size(); ++symbol) {
    const Letter& letter = grammar.letters[symbol];
    const unsigned char byte = byte_of(static_cast<Symbol>(symbol));
    draws[byte] = lsys::draws(letter);
    moves[byte] = letter.command.action == Action::move;
    double total = 0;
    for (const Alternative& alternative : letter.alternatives) {
      total += std::max(alternative.weight, 1e-300);
      if (alternative.production && !grammar.is_conditional)
        rules[byte].push_back({text_of(alternative.successor), total});
    }
    for (Option& option : rules[byte]) option.up_to /= total;
  }
}

std::string textbook_word(const PlainSystem& system) {
  std::mt19937 generator(0);
  std::uniform_real_distribution<double> uniform;
  std::string word = system.axiom;
  for (unsigned generation = 0; generation < system.iterations; ++generation) {
    std::string next;
    for (const char symbol : word) {
      const auto& options = system.rules[static_cast<unsigned char>(symbol)];
      if (options.empty()) {
        next += symbol;
        continue;
      }
      std::size_t chosen = 0;
      const double draw = options.size() > 1 ? uniform(generator) : 0;
      while (draw > options[chosen].up_to) ++chosen;
      next += options[chosen].successor;
    }
    word = std::move(next);
  }
  return word;
}

std::size_t textbook_turtle(const PlainSystem& system, const std::string& word,
                            Segment<float>* output) {
  std::size_t count = 0;
  textbook_walk(system, word, [&](double x0, double y0, double x1, double y1) {
    output[count++] = {static_cast<float>(x0), static_cast<float>(y0), static_cast<float>(x1),
                       static_cast<float>(y1)};
  });
  return count;
}

void textbook_files(const PlainSystem& system, const std::string& stem) {
  const std::string word = textbook_word(system);
  std::ofstream(stem + ".txt") << word << '\n';
  std::ofstream svg(stem + ".svg");
  svg << R"(<svg xmlns="http://www.w3.org/2000/svg"><path fill="none" stroke="black" d=")";
  double pen_x = NAN;
  double pen_y = NAN;
  textbook_walk(system, word, [&](double x0, double y0, double x1, double y1) {
    if (x0 != pen_x || y0 != pen_y) svg << 'M' << x0 << ' ' << y0;
    svg << 'L' << x1 << ' ' << y1;
    pen_x = x1;
    pen_y = y1;
  });
  svg << "\"/></svg>\n";
}

}  // namespace lsys::bench
