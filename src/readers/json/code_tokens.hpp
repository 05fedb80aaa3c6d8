// Splitting a snippet into the tokens that Python and JavaScript have in common. It accepts any
// text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace lsys {

struct CodeToken {
  enum class Kind { name, number, string, mark, end };

  Kind kind;
  std::string text;  ///< A string's is without its quotes and escapes.
  std::size_t offset;
  bool starts_line;

  bool is_mark(std::string_view any_of) const {
    return kind == Kind::mark && any_of.find(text[0]) != std::string_view::npos;
  }
};

/// The tokens of a text, without its comments. The last is of the kind `end`.
std::vector<CodeToken> code_tokens(std::string_view text);

}  // namespace lsys
