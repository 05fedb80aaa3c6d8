// Splitting a word's text into symbols.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace lsys {

struct WrittenSymbol {
  std::string spelling;  ///< Such as "F" or "F_l".
  char32_t letter;       ///< Its first character, which the turtle goes by.
  std::size_t offset;    ///< Where it starts in the text, in bytes.
  bool valid;            ///< False for a control character or malformed UTF-8.
};

/// Skips spaces, and reads typeset minus signs and dashes as '-'.
std::vector<WrittenSymbol> split_symbols(std::string_view text);

}  // namespace lsys
