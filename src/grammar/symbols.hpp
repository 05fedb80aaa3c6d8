// Splitting a word's text into symbols.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "grammar/text.hpp"
#include "lsys/system.hpp"

namespace lsys {

enum class Notation {
  plain,
  parametric,  ///< Parentheses after a symbol hold its arguments.
  fractint,    ///< Letter case means nothing, and some symbols are followed by a number.
};

inline Notation notation_of(const System& system) {
  if (system.turtle == Turtle::fractint) return Notation::fractint;
  return system.parametric ? Notation::parametric : Notation::plain;
}

struct WrittenSymbol {
  std::string spelling;  ///< Such as "F", "F_l" or "@IQ3".
  char32_t letter;       ///< Its first character, which the turtle goes by.
  std::size_t offset;    ///< Where it starts in the text, in bytes.
  std::vector<Excerpt> arguments{};
};

/// Skips spaces, and reads typeset minus signs and dashes as '-'. Throws a TextFault.
void for_each_symbol(std::string_view text, Notation notation,
                     const std::function<void(const WrittenSymbol&)>& visit);

/// The same, for a short text.
std::vector<WrittenSymbol> split_symbols(std::string_view text,
                                         Notation notation = Notation::plain);

}  // namespace lsys
