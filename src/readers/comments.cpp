#include "readers/comments.hpp"

#include <algorithm>

#include "grammar/text.hpp"

namespace lsys {

bool is_prose(std::string_view text) {
  text = text.substr(0, text.find("# "));  // What follows is a comment in any case.
  int depth = 0;
  for (std::size_t at = 0; at < text.size();) {
    const std::string_view word = first_word(text.substr(at));
    // Names of parameters and functions stand in parentheses.
    depth += text[at] == '(' ? 1 : text[at] == ')' && depth > 0 ? -1 : 0;
    const bool follows_command = at > 0 && is_one_of(text[at - 1], U"[]+&^");
    at += std::max<std::size_t>(word.size(), 1);
    const bool precedes_command = at < text.size() && is_one_of(text[at], U"[]+&^");
    if (word.size() < 3 || depth > 0 || follows_command || precedes_command) continue;
    const bool is_lower_case = std::ranges::all_of(word.substr(1), [](char byte) {
      return (byte & 0x80) != 0 || (byte >= 'a' && byte <= 'z');
    });
    if (is_lower_case && word.find_first_of("aeiouAEIOU") != std::string_view::npos &&
        word.find_first_not_of("abcfgABCFG") != std::string_view::npos)
      return true;
  }
  return false;
}

bool is_a_phrase(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, ' ');
  const auto is_word = [](std::string_view part) {
    return !part.empty() && first_word(part) == part;
  };
  return is_prose(text) && std::ranges::adjacent_find(parts, [&](auto one, auto next) {
                             return is_word(one) && is_word(next);
                           }) != parts.end();
}

int parentheses_opened_by(std::string_view line) {
  line = line.substr(0, line.find("# "));
  return static_cast<int>(std::ranges::count(line, '(') - std::ranges::count(line, ')'));
}

void blank_out(std::string& text, std::size_t begin, std::size_t end) {
  for (std::size_t at = begin; at < std::min(end, text.size()); ++at) {
    if (text[at] != '\n' && text[at] != '\r') text[at] = ' ';
  }
}

}  // namespace lsys
