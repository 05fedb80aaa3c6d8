#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>

#include "yardsticks.hpp"

namespace lsys::bench {

TunedSerial::TunedSerial(const PlainSystem& system, std::size_t longest_word, Drawing drawing)
    : system_(system), drawing_(system.is_stochastic ? drawing : Drawing::never) {
  for (std::size_t byte = 0; byte < 256; ++byte) {
    std::vector<PlainSystem::Option> options = system.rules[byte];
    if (options.empty()) options.push_back({std::string(1, static_cast<char>(byte)), 1});
    cuts_[byte].fill(UINT32_MAX);
    for (std::size_t i = 0; i < options.size(); ++i) {
      const std::string& text = options[i].successor;
      if (text.size() > 64 || i >= 4)
        throw Error("the tuned serial yardstick cannot take this rule");
      std::copy(text.begin(), text.end(), successors_[4 * byte + i].text.begin());
      lengths_[4 * byte + i] = static_cast<std::uint8_t>(text.size());
      cuts_[byte][i] = static_cast<std::uint32_t>(options[i].up_to * UINT32_MAX);
      longest_successor_ = std::max(longest_successor_, text.size());
    }
  }
  do {
    const double degrees = system.heading + system.angle * static_cast<double>(steps_.size());
    steps_.push_back(Pair{system.step * std::cos(degrees * std::numbers::pi / 180),
                          system.step * std::sin(degrees * std::numbers::pi / 180)});
  } while (std::abs(std::remainder(system.angle * static_cast<double>(steps_.size()), 360)) > 1e-6);
  for (std::size_t byte = 0; byte < 256; ++byte) {
    const double stride = system.draws[byte] || system.moves[byte] ? 1 : 0;
    effects_[byte] = {Pair{stride, stride}, 0, system.draws[byte] ? 1U : 0U};
  }
  effects_['+'].turn = 1;
  effects_['-'].turn = steps_.size() - 1;
  for (auto& word : words_) word.resize(longest_word + 64);
}

template <TunedSerial::Drawing kDrawing, std::size_t kCopy>
std::size_t TunedSerial::rewrite(std::span<const unsigned char> word, unsigned char* next) {
  std::size_t length = 0;
  std::uint64_t random = random_;
  for (const unsigned char symbol : word) {
    std::size_t rule = std::size_t{4} * symbol;
    if (kDrawing == Drawing::for_all ||
        (kDrawing == Drawing::for_choices && cuts_[symbol][0] != UINT32_MAX)) {
      random = random * 6364136223846793005 + 1442695040888963407;
      const auto bits = static_cast<std::uint32_t>(random >> 32);
      const auto& cuts = cuts_[symbol];
      rule += unsigned{bits > cuts[0]} + unsigned{bits > cuts[1]} + unsigned{bits > cuts[2]};
    }
    std::memcpy(next + length, &successors_[rule], kCopy);
    length += lengths_[rule];
  }
  random_ = random;
  return length;
}

std::span<const unsigned char> TunedSerial::expand() {
  random_ = 0;
  std::copy(system_.axiom.begin(), system_.axiom.end(), words_[0].begin());
  std::span<const unsigned char> word(words_[0].data(), system_.axiom.size());
  using enum Drawing;
  const std::array steps{
      &TunedSerial::rewrite<never, 16>,       &TunedSerial::rewrite<never, 32>,
      &TunedSerial::rewrite<never, 64>,       &TunedSerial::rewrite<for_all, 16>,
      &TunedSerial::rewrite<for_all, 32>,     &TunedSerial::rewrite<for_all, 64>,
      &TunedSerial::rewrite<for_choices, 16>, &TunedSerial::rewrite<for_choices, 32>,
      &TunedSerial::rewrite<for_choices, 64>};
  const auto step = steps[3 * static_cast<std::size_t>(drawing_) +
                          std::min<std::size_t>((longest_successor_ - 1) / 16, 2)];
  for (unsigned generation = 1; generation <= system_.iterations; ++generation) {
    unsigned char* const next = words_[generation % 2].data();
    word = {next, (this->*step)(word, next)};
  }
  return word;
}

// Without a branch but for brackets: every symbol stores a segment, and only drawing ones keep it.
std::size_t TunedSerial::walk(std::span<const unsigned char> word, Segment<float>* output) const {
  struct State {
    Pair position;
    std::size_t heading;
  };
  std::vector<State> stack(system_.iterations * 64 + system_.axiom.size());
  State* top = stack.data();
  State state{};
  const Pair* const steps = steps_.data();
  const std::size_t period = steps_.size();
  Segment<float>* next = output;
  for (const unsigned char symbol : word) {
    if (symbol == '[') {
      *top++ = state;
    } else if (symbol == ']') {
      state = *--top;
    } else {
      const Effect& effect = effects_[symbol];
      const Pair from = state.position;
      state.position += steps[state.heading] * effect.stride;
      *next = {static_cast<float>(from[0]), static_cast<float>(from[1]),
               static_cast<float>(state.position[0]), static_cast<float>(state.position[1])};
      next += effect.draws;
      state.heading = std::min(state.heading + effect.turn, state.heading + effect.turn - period);
    }
  }
  return static_cast<std::size_t>(next - output);
}

}  // namespace lsys::bench
