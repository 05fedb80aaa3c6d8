#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "grammar/grammar.hpp"

namespace lsys {

/// Spells modules with their parameters. It remembers the text of recent numbers, which most words
/// repeat.
class ModuleWriter {
 public:
  explicit ModuleWriter(const Grammar& grammar)
      : is_single_(grammar.system.has_single_parameters) {}

  /// The room that `write` needs for any letter of the grammar.
  static std::size_t room_for(const Grammar& grammar);

  /// Without its parameters, if there are none to give. Returns the end of the text.
  char* write(char* output, const Letter& letter, std::span<const double> parameters);

 private:
  static constexpr unsigned kSlotBits = 9;

  struct Number {
    std::uint64_t bits = 0;
    std::array<char, 24> text{'0'};  // As long as "-1.2345678901234567e-308".
    std::size_t length = 1;
  };

  char* write_number(char* output, double value);

  bool is_single_;
  std::array<Number, 1U << kSlotBits> recent_;
};

}  // namespace lsys
