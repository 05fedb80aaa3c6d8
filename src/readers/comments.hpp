// Telling comments from symbols, which they are made of too.
#pragma once

#include <string>
#include <string_view>

namespace lsys {

/// Whether it holds what is more likely a word of a language than a run of symbols.
bool is_prose(std::string_view text);

/// Whether it has two words with only spaces between them, which no expression has.
bool is_a_phrase(std::string_view text);

/// How many more parentheses it opens than it closes, up to any `#` that stands apart.
int parentheses_opened_by(std::string_view line);

/// Puts spaces in place of all but line ends, so that every other byte keeps its place.
void blank_out(std::string& text, std::size_t begin, std::size_t end);

}  // namespace lsys
