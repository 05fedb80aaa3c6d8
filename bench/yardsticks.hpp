// What lsys is measured against. None of it uses the engine. Never make one of these slower.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "grammar/grammar.hpp"
#include "lsys/derive.hpp"

namespace lsys::bench {

/// A system with one byte per symbol.
struct PlainSystem {
  struct Option {
    std::string successor;
    double up_to;  ///< The probability of this option and those before it.
  };

  explicit PlainSystem(const System& system);

  std::string axiom;
  std::array<std::vector<Option>, 256> rules;
  std::array<bool, 256> draws{};
  std::array<bool, 256> moves{};
  unsigned iterations;
  double angle;
  double heading;
  double step;
  bool is_stochastic = false;
};

/// A new std::string per generation.
std::string textbook_word(const PlainSystem& system);
/// A sine and a cosine per step. Returns the number of segments.
std::size_t textbook_turtle(const PlainSystem& system, const std::string& word,
                            Segment<float>* output);
/// The textbook's whole program: STEM.txt and STEM.svg through iostreams.
void textbook_files(const PlainSystem& system, const std::string& stem);

/// One thread, with table lookups, fixed-size copies, an integer heading and warm buffers.
class TunedSerial {
 public:
  /// Which symbols draw a random number. One way has no branch, and the other does less.
  enum class Drawing { never, for_all, for_choices };

  /// No generation may be longer than `longest_word`, and no successor longer than 64 symbols.
  TunedSerial(const PlainSystem& system, std::size_t longest_word,
              Drawing drawing = Drawing::for_all);

  std::span<const unsigned char> expand();
  /// Returns the number of segments. `output` needs room for one more.
  std::size_t walk(std::span<const unsigned char> word, Segment<float>* output) const;

 private:
  using Pair = double __attribute__((vector_size(16)));

  struct Effect {
    Pair stride;
    std::size_t turn;
    std::size_t draws;
  };

  struct alignas(64) Successor {
    std::array<unsigned char, 64> text;
  };

  template <Drawing kDrawing, std::size_t kCopy>
  std::size_t rewrite(std::span<const unsigned char> word, unsigned char* next);

  const PlainSystem& system_;
  Drawing drawing_;
  std::array<Successor, 1024> successors_{};  // Four options for each byte.
  std::array<std::uint8_t, 1024> lengths_{};
  std::array<std::array<std::uint32_t, 4>, 256> cuts_{};
  std::size_t longest_successor_ = 0;
  std::uint64_t random_ = 0;
  std::vector<Pair> steps_;
  std::array<Effect, 256> effects_{};
  std::array<std::vector<unsigned char>, 2> words_;
};

/// One thread, for a grammar whose contexts are single symbols.
class ContextSerial {
 public:
  ContextSerial(const Grammar& grammar, std::size_t longest_word);

  /// In the bytes of PlainSystem.
  std::span<const unsigned char> expand();

 private:
  static constexpr std::size_t kLetters = 16;

  struct Successor {
    std::array<unsigned char, 15> text;
    unsigned char length;
  };

  const Grammar& grammar_;
  std::array<bool, kLetters> ignored_{};
  std::vector<Successor> successors_{kLetters * kLetters * kLetters};  // By symbol, left and right.
  std::array<std::vector<unsigned char>, 2> words_;
  std::vector<unsigned char> right_;
};

/// One thread, for a plane figure. It runs lsys's own bytecode, so that neither knows the rules
/// ahead.
class ParametricSerial {
 public:
  /// No word may be longer than the last, nor any before that longer than the last but one.
  ParametricSerial(const Grammar& grammar, std::size_t last_word, std::size_t last_but_one);

  /// Returns the number of segments. `output` needs room for one more.
  std::size_t trace(Segment<float>* output);

 private:
  struct Module {
    std::array<double, 2> values;
    Symbol symbol;
  };

  Module* rewrite(const Module& module, Module* next) const;

  const Grammar& grammar_;
  std::array<std::vector<Module>, 2> words_;
};

/// Returns the number of segments.
std::size_t serial_turtle_3d(std::span<const unsigned char> word, double angle,
                             Segment3<float>* output);

/// Fills `bytes`, which is aligned to a page, with streaming stores on all cores.
void store_limit(std::span<std::byte> bytes);

/// Strokes each segment with Cairo, antialiased, into a picture of that size around `bounds`.
void cairo_picture(std::span<const Segment<float>> lines, const Bounds& bounds, int side);

/// `room` takes its segments and then its leaves' corners: 21 << generations numbers.
void grow_sapling_recursively(int generations, std::span<float> room);

}  // namespace lsys::bench
