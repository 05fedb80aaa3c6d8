#include "readers/json/code_tokens.hpp"

#include <algorithm>
#include <utility>

#include "grammar/text.hpp"

namespace lsys {
namespace {

/// How long the comment is that `rest` starts with, or 0. A .lsys file may start one with ';'.
std::size_t length_of_comment(std::string_view rest, bool starts_line) {
  if (rest.starts_with("/*")) return std::min(rest.find("*/", 2), rest.size() - 2) + 2;
  const bool ends_with_line =
      rest.starts_with('#') || rest.starts_with("//") || (starts_line && rest.starts_with(';'));
  return ends_with_line ? std::min(rest.find_first_of("\r\n"), rest.size()) : 0;
}

/// Reads the string that `rest` starts with, and returns its length, or 0 if its line ends first.
std::size_t read_string(std::string_view rest, bool is_raw, std::string& text) {
  for (std::size_t at = 1; at < rest.size() && rest[at] != '\n'; ++at) {
    if (rest[at] == rest[0]) return at + 1;
    if (!is_raw && rest.substr(at, 2) == "\\n") {
      text += " \n";
      ++at;
      continue;
    }
    // Python keeps a backslash that escapes nothing, and people rely on it for rolls.
    if (rest[at] == '\\' && !is_raw && at + 1 < rest.size() && is_one_of(rest[at + 1], U"\\'\""))
      ++at;
    text += rest[at];
  }
  return 0;
}

}  // namespace

std::vector<CodeToken> code_tokens(std::string_view text) {
  using Kind = CodeToken::Kind;
  constexpr std::size_t kMostTokens = 100'000;
  std::vector<CodeToken> tokens;
  bool starts_line = true;
  for (std::size_t at = 0; at < text.size() && tokens.size() < kMostTokens;) {
    const std::string_view rest = text.substr(at);
    const auto [code, size, valid] = character_at(text, at);
    if (const std::size_t skipped = is_space(code) ? size : length_of_comment(rest, starts_line)) {
      starts_line |= code == '\n' || code == '\r';
      at += skipped;
      continue;
    }
    CodeToken token{Kind::string, "", at, std::exchange(starts_line, false)};
    const bool is_raw = rest.starts_with("r\"") || rest.starts_with("r'");
    std::size_t length = 0;
    if (is_raw || is_one_of(code, U"\"'`")) {
      constexpr std::size_t kLongestString = 10'000;
      token.offset += is_raw ? 1 : 0;
      length = read_string(text.substr(token.offset, kLongestString), is_raw, token.text);
    }
    if (length == 0) {
      const bool is_number =
          is_digit(code) || (code == '.' && rest.size() > 1 && is_digit(rest[1]));
      const std::string_view word =
          is_number ? rest.substr(0, rest.find_first_not_of("0123456789.")) : first_word(rest);
      token.kind = is_number ? Kind::number : word.empty() ? Kind::mark : Kind::name;
      token.offset = at;
      token.text = word.empty() ? rest.substr(0, size) : word;
      length = token.text.size();
    }
    at = token.offset + length;
    tokens.push_back(std::move(token));
  }
  tokens.push_back({Kind::end, "", text.size(), true});
  return tokens;
}

}  // namespace lsys
