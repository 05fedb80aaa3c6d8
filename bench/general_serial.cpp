#include <algorithm>
#include <cmath>
#include <cstring>

#include "kernels/rewrite/bytecode.hpp"
#include "kernels/turtle/space.hpp"
#include "yardsticks.hpp"

namespace lsys::bench {

ContextSerial::ContextSerial(const Grammar& grammar, std::size_t longest_word) : grammar_(grammar) {
  if (grammar.letters.size() > kLetters - 1)
    throw Error("too many symbols for the context yardstick");
  for (std::size_t symbol = 0; symbol < grammar.letters.size(); ++symbol) {
    const Letter& letter = grammar.letters[symbol];
    ignored_[symbol] = letter.is_ignored || symbol <= kClose;
    for (std::size_t pair = 0; pair < kLetters * kLetters; ++pair) {
      const auto fits = [](const Word& context, std::size_t neighbour) {
        return context.empty() || context[0] == neighbour;
      };
      const auto rule = std::find_if(
          letter.alternatives.begin(), letter.alternatives.end(), [&](const Alternative& one) {
            return fits(one.left, pair / kLetters) && fits(one.right, pair % kLetters);
          });
      const Word successor =
          rule != letter.alternatives.end() ? rule->successor : Word{static_cast<Symbol>(symbol)};
      Successor& entry = successors_[symbol * kLetters * kLetters + pair];
      std::copy_n(successor.begin(), std::min(successor.size(), entry.text.size()),
                  entry.text.begin());
      entry.length = static_cast<unsigned char>(successor.size());
    }
  }
  for (auto& word : words_) word.resize(longest_word + sizeof(Successor));
  right_.resize(longest_word);
}

// Two sweeps with a stack find every neighbour, and one table lookup then finds the successor.
std::span<const unsigned char> ContextSerial::expand() {
  constexpr unsigned char kNone = kLetters - 1;
  std::size_t size = grammar_.axiom.size();
  std::copy_n(grammar_.axiom.begin(), size, words_[0].begin());
  std::vector<unsigned char> stack(1 << 16);
  for (unsigned generation = 0; generation < grammar_.system.iterations; ++generation) {
    const unsigned char* const word = words_[generation % 2].data();
    unsigned char* const next = words_[1 - generation % 2].data();
    unsigned char* const right = right_.data();
    unsigned char* top = stack.data();
    unsigned char neighbour = kNone;
    for (std::size_t i = size; i-- > 0;) {
      right[i] = neighbour;
      if (word[i] == kClose) *top++ = std::exchange(neighbour, kNone);
      if (word[i] == kOpen) neighbour = *--top;
      neighbour = ignored_[word[i]] ? neighbour : word[i];
    }
    neighbour = kNone;
    std::size_t length = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const unsigned char symbol = word[i];
      const Successor& successor =
          successors_[(symbol * kLetters + neighbour) * kLetters + right[i]];
      std::memcpy(next + length, &successor, sizeof successor);
      length += successor.length;
      if (symbol == kOpen) *top++ = neighbour;
      if (symbol == kClose) neighbour = *--top;
      neighbour = ignored_[symbol] ? neighbour : symbol;
    }
    size = length;
  }
  std::vector<unsigned char>& word = words_[grammar_.system.iterations % 2];
  std::array<unsigned char, kLetters> bytes{};
  for (std::size_t symbol = 0; symbol < grammar_.letters.size(); ++symbol)
    bytes[symbol] = grammar_.letters[symbol].spelling[0];
  std::transform(word.data(), word.data() + size, word.data(),
                 [&](unsigned char symbol) { return bytes[symbol]; });
  return {word.data(), size};
}

ParametricSerial::ParametricSerial(const Grammar& grammar, std::size_t last_word,
                                   std::size_t last_but_one)
    : grammar_(grammar) {
  if (grammar.arity() > 2 || grammar.has_contexts())
    throw Error("the parametric yardstick cannot take this grammar");
  words_[grammar.system.iterations % 2].resize(last_word);
  words_[1 - grammar.system.iterations % 2].resize(last_but_one);
}

std::size_t ParametricSerial::trace(Segment<float>* output) {
  std::size_t size = 0;
  auto argument = grammar_.axiom_arguments.begin();
  for (const Symbol symbol : grammar_.axiom) {
    Module& module = words_[0][size++] = {{}, symbol};
    for (std::size_t k = 0; k < grammar_.letters[symbol].arity; ++k)
      module.values[k] = (*argument++)[0].constant;
  }
  for (unsigned generation = 0; generation < grammar_.system.iterations; ++generation) {
    Module* const first = words_[1 - generation % 2].data();
    Module* next = first;
    for (const Module& module : std::span(words_[generation % 2]).first(size))
      next = rewrite(module, next);
    size = static_cast<std::size_t>(next - first);
  }

  struct State {
    double x, y, dx, dy;
  };
  const auto [dx, dy] = kernels::unit_vector(grammar_.system.heading);
  State state{0, 0, dx, dy};
  std::vector<State> stack;
  std::vector<std::pair<kernels::Command, kernels::Vector2>> commands;
  for (const Letter& letter : grammar_.letters)
    commands.emplace_back(letter.command, kernels::unit_vector(letter.command.amount));
  Segment<float>* next = output;
  for (const Module& module : std::span(words_[grammar_.system.iterations % 2]).first(size)) {
    const auto& [command, fixed_turn] = commands[module.symbol];
    const double amount =
        command.takes_parameter ? command.amount * module.values[0] : command.amount;
    if (command.action == Action::draw || command.action == Action::move) {
      const State from = std::exchange(
          state, {state.x + amount * state.dx, state.y + amount * state.dy, state.dx, state.dy});
      *next = {static_cast<float>(from.x), static_cast<float>(from.y), static_cast<float>(state.x),
               static_cast<float>(state.y)};
      next += command.action == Action::draw ? 1 : 0;
    } else if (command.action == Action::turn) {
      const auto [cos, sin] = command.takes_parameter ? kernels::unit_vector(amount) : fixed_turn;
      state = {state.x, state.y, state.dx * cos - state.dy * sin, state.dy * cos + state.dx * sin};
    } else if (module.symbol == kOpen) {
      stack.push_back(state);
    } else if (module.symbol == kClose) {
      state = stack.back();
      stack.pop_back();
    }
  }
  return static_cast<std::size_t>(next - output);
}

[[gnu::flatten]] ParametricSerial::Module* ParametricSerial::rewrite(const Module& module,
                                                                     Module* next) const {
  const auto run = [&](const Program& program) {
    return kernels::evaluate(
        program, [&](int /*module*/, int index) { return module.values[index]; },
        [](const kernels::Instruction& /*step*/) { return kernels::kNoNumber; });
  };
  for (const Alternative& rule : grammar_.letters[module.symbol].alternatives) {
    if (!rule.production || (!rule.condition.empty() && run(rule.condition) == 0)) continue;
    auto argument = rule.arguments.begin();
    for (const Symbol symbol : rule.successor) {
      next->symbol = symbol;
      for (std::size_t k = 0; k < grammar_.letters[symbol].arity; ++k)
        next->values[k] = run(*argument++);
      ++next;
    }
    return next;
  }
  *next = module;
  return next + 1;
}

std::size_t serial_turtle_3d(std::span<const unsigned char> word, double angle,
                             Segment3<float>* output) {
  using kernels::Space;
  const auto [cos, sin] = kernels::unit_vector(angle);
  const Space::Turn plus{cos, sin};
  const Space::Turn minus{cos, -sin};
  kernels::Axes<double> state{{0, 1, 0}, {-1, 0, 0}};
  std::vector<kernels::Axes<double>> stack;
  Segment3<float>* next = output;
  for (const unsigned char symbol : word) {
    switch (symbol) {
      case 'F': {
        const auto from = state.position.as<float>();
        const auto to = (state.position = state.position + state.heading).as<float>();
        *next++ = {from.x, from.y, from.z, to.x, to.y, to.z};
        break;
      }
      case '+':
        Space::rotate(state.heading, state.left, plus);
        break;
      case '-':
        Space::rotate(state.heading, state.left, minus);
        break;
      case '|':
        Space::rotate(state.heading, state.left, {-1, 0});
        break;
      case '&':
        Space::rotate(state.up, state.heading, plus);
        break;
      case '^':
        Space::rotate(state.up, state.heading, minus);
        break;
      case '\\':
        Space::rotate(state.left, state.up, plus);
        break;
      case '/':
        Space::rotate(state.left, state.up, minus);
        break;
      case '[':
        stack.push_back(state);
        break;
      case ']':
        state = stack.back();
        stack.pop_back();
        break;
      default:
        break;
    }
  }
  return static_cast<std::size_t>(next - output);
}

}  // namespace lsys::bench
