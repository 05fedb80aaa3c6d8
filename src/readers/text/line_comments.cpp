#include "readers/text/line_comments.hpp"

#include <algorithm>

#include "readers/comments.hpp"
#include "readers/conditionals.hpp"
#include "readers/rule_syntax.hpp"
#include "readers/text/keys.hpp"

namespace lsys {
namespace {

constexpr std::size_t kGlance = 120;  // How far it looks to judge a mark.

bool has_space_before(std::string_view text, std::size_t at) {
  return at == 0 || is_space(text[at - 1]);
}
bool has_space_at(std::string_view text, std::size_t at) {
  return at >= text.size() || is_space(text[at]);
}

/// Whether a line that starts like a comment is one. It is not if it is a rule for '/' or ';', or
/// continues a word.
bool is_all_comment(std::string_view line, bool may_continue) {
  if (!line.starts_with("//") && !line.starts_with(';')) return false;
  const bool has_parameters = line.starts_with(";(") && has_arrow(line);
  if (has_parameters ||
      (is_rule_for_first_symbol(line) && line.find("==") == std::string_view::npos))
    return false;
  return !may_continue || is_prose(line) || has_arrow(line);
}

}  // namespace

Passage LineComments::strip_start(Passage line, bool may_continue) {
  line = trimmed(line);
  while (line.text.starts_with("/*") && blank_block(line, 0, "")) line = trimmed(line);
  const auto [directive, rest] = directive_of(line);
  if (directive == "define" || directive == "ignore" ||
      (directive == "consider" && rest.text.starts_with(':')))
    line = trimmed(line, 1);
  if (is_all_comment(line.text, may_continue))
    blank_out(text_, line.offset, line.offset + line.text.size());
  return trimmed(line);
}

Passage LineComments::strip(Passage line, std::size_t from, std::size_t to) {
  blank_out(text_, line.offset + find_comment(line, from, to), line.offset + line.text.size());
  return trimmed(line);
}

std::size_t LineComments::find_comment(Passage line, std::size_t from, std::size_t to) {
  const std::string_view text = line.text;
  const std::string_view key = setting_of(line).key;
  for (std::size_t at = from; (at = text.find_first_of(key == "name" ? "#" : "#/;", at)) < to;
       ++at) {
    const std::string_view rest = text.substr(at, kGlance);
    if (rest.starts_with('#') && is_hash_comment(line, at, key)) return at;
    if (rest.starts_with("/*") && !blank_block(line, at, key) && key == "define") return at;
    if (rest.starts_with("//") && (!holds_symbols(key) || is_slash_comment(line, at))) return at;
    if (rest.starts_with(';') && is_semicolon_comment(line, at, key)) return at;
  }
  return text.size();
}

/// For a mark within a word: whether what follows is no symbols. It warns if they could be.
bool LineComments::is_remark(Passage line, std::size_t at) {
  std::string_view rest = line.text.substr(at + 1, kGlance);
  rest = rest.substr(0, rest.find(" # "));
  if (alphabet_.spells(rest)) return false;
  const auto is_symbols = [&](std::string_view part) {
    const bool is_article = part == "a" || part == "A" || part == "I";
    return part.find('[') != std::string_view::npos ||
           (!first_word(part).empty() && !is_digit(part[0]) && !is_article &&
            alphabet_.spells(part));
  };
  if (std::ranges::any_of(split_list(rest), is_symbols)) {
    remark_once(line.offset + at,
                "the rest of this line is left out as a comment. If it is symbols, take out the "
                "space before it; if not, put it between /* and */");
  }
  return true;
}

bool LineComments::is_semicolon_comment(Passage line, std::size_t at, std::string_view key) {
  const std::string_view rest = trim(line.text.substr(at + 1, kGlance));
  if (!holds_symbols(key)) {
    if (has_arrow(rest) && alphabet_.spells(rest))
      remark_once(line.offset + at,
                  "this is left out as a comment. A rule needs a line of its own");
    return true;
  }
  return at > 0 && has_space_before(line.text, at) && is_prose(rest) && !has_arrow(rest) &&
         is_remark(line, at);
}

bool LineComments::blank_block(Passage line, std::size_t at, std::string_view key) {
  const std::size_t open = line.offset + at;
  const std::size_t next = std::min(text_.find("/*", open + 2), text_.size());
  const std::size_t length = std::string_view(text_).substr(open + 2, next - open - 1).find("*/");
  if (length == std::string_view::npos) return false;
  // In Houdini both are commands.
  const bool stands_out = has_space_before(line.text, at) || has_space_at(line.text, at + 2) ||
                          is_prose(std::string_view(text_).substr(open + 2, length));
  if (holds_symbols(key) && !stands_out) return false;
  blank_out(text_, open, open + length + 4);
  return true;
}

/// Whether a '#' is the command `#(w)` within a word, rather than the start of a remark in
/// parentheses.
bool LineComments::is_width(Passage line, std::size_t at) const {
  const std::string_view rest = line.text.substr(at + 1, kGlance);
  const std::size_t close = rest.find(')');
  if (!rest.starts_with('(') || close == std::string_view::npos) return false;
  const std::string_view before = trim(line.text.substr(0, at));
  const bool starts_word = before.ends_with('>') || before.ends_with('=') ||
                           before.ends_with(':') || before.ends_with("→");
  if (!has_space_before(line.text, at) || starts_word) return true;
  const std::string_view held = rest.substr(1, close - 1);
  return !is_prose(held) && !is_prose(rest.substr(close + 1)) &&
         (close + 1 < rest.size() || !parse_whole_number(held)) &&
         (at > 0 || close + 1 < rest.size());
}

bool LineComments::is_hash_comment(Passage line, std::size_t at, std::string_view key) {
  const std::string_view text = line.text;
  if (holds_colours(key)) return has_space_at(text, at + 1) && at + 1 < text.size();
  if (!holds_symbols(key) ||
      (at == 0 && (line.offset == 0 || !is_one_of(text_[line.offset - 1], U" \t"))))
    return true;
  if (is_width(line, at)) return false;
  const std::string_view rest = text.substr(at + 1, kGlance);
  const bool is_set_apart =
      has_space_before(text, at) && (has_space_at(text, at + 1) || rest.starts_with('#'));
  const bool looks_like_one = is_set_apart || is_prose(first_word(trim(rest)));
  const Turtle turtle = alphabet_.turtle();
  if (turtle == Turtle::cpfg || turtle == Turtle::bourke)  // There it is a command.
    return looks_like_one && (at == 0 || is_remark(line, at));
  if (looks_like_one) return true;
  if (at > 0 && !is_prose(rest)) {
    remark_once(line.offset + at,
                "'#' starts a comment, so the rest of this line is left out. Put a "
                "space on each side if that is meant, or use --turtle cpfg, where it is a symbol");
  }
  return true;
}

/// Whether a "//" starts a comment. It can also be two rolls of the turtle.
bool LineComments::is_slash_comment(Passage line, std::size_t at) {
  if (!has_space_before(line.text, at) || !is_prose(line.text.substr(at, kGlance))) return false;
  const std::string_view before = trim(line.text.substr(0, at));
  const std::size_t colon = before.rfind(':');
  const bool follows_weight = colon != std::string_view::npos &&
                              has_arrow(before.substr(0, colon)) &&
                              parse_number(before.substr(colon + 1));
  if (follows_weight) return true;
  const Turtle turtle = alphabet_.turtle();
  const bool is_dialect =
      turtle == Turtle::houdini || turtle == Turtle::cpfg || turtle == Turtle::bourke;
  if (is_dialect || reading_.presets.turtle.value_or(Turtle::abop) != Turtle::abop)
    return is_remark(line, at);
  remark_once(
      line.offset + at,
      "in a word, '//' is two rolls, and what follows is symbols. A comment starts with '#'");
  return false;
}

void LineComments::remark_once(std::size_t offset, std::string_view text) {
  if (remarks_.insert(text).second) reading_.remark(offset, text);
}

}  // namespace lsys
