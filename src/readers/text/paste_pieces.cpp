#include "readers/text/paste_pieces.hpp"

#include <algorithm>
#include <array>

#include "grammar/setting_table.hpp"
#include "readers/comments.hpp"
#include "readers/rule_syntax.hpp"
#include "readers/text/keys.hpp"

namespace lsys {
namespace {

constexpr std::size_t kLongestHead = 200;  // How far it looks to tell what starts at a place.
constexpr int kMostSearches = 60;          // In one line, since each can take the length of it.
constexpr std::size_t kLongestPaste = 2000;
constexpr char kSpacedSemicolon = '\t';  // It more often starts a comment.

/// The book's captions start as in "a n=5, δ=25.7°".
Passage without_figure_letter(Passage line) {
  const bool has_letter = line.text.size() > 2 &&
                          is_lower(static_cast<unsigned char>(line.text[0])) &&
                          line.text.substr(1).starts_with(" n");
  return has_letter && setting_of(trimmed(line, 2)).key == "iterations" ? trimmed(line, 2) : line;
}

/// Calls `is_found(at)` at each start of a word or a mark outside parentheses and braces. A very
/// long line was made by a program, so only its two ends are searched.
template <class IsFound>
void find_start(std::string_view text, std::size_t from, const IsFound& is_found) {
  int depth = 0;
  for (std::size_t at = from; at < text.size(); ++at) {
    const bool follows_gap = at > from && is_one_of(text[at - 1], U" \t,;");
    const bool is_near_an_end = at - from < kLongestPaste || text.size() - at < kLongestPaste;
    if (depth == 0 && follows_gap && is_near_an_end && !is_one_of(text[at], U" \t") && is_found(at))
      return;
    depth += is_one_of(text[at], U"({") ? 1 : is_one_of(text[at], U")}") && depth > 0 ? -1 : 0;
  }
}

}  // namespace

bool was_saved_by_lsys(std::string_view text) {
  return std::ranges::all_of(all_settings(), [&](const Setting& setting) {
    const std::string line = std::string(setting.name()) + ": ";
    return !setting.is_always_saved || text.starts_with(line) ||
           text.find('\n' + line) != std::string_view::npos;
  });
}

std::vector<Passage> PieceFinder::pieces_of(Passage line, bool may_continue) {
  std::vector<Passage> pieces;
  bool has_bars = false;
  int searches = 0;
  line = without_figure_letter(comments_.strip_start(line, may_continue));
  while (!line.text.empty()) {
    // A comment's marks depend on the key of its piece, and a comment can hide the next piece.
    Gap gap{};
    for (std::size_t searched = 0;; searched = gap.begin) {
      gap =
          ++searches < kMostSearches ? first_gap(line) : Gap{line.text.size(), line.text.size(), 0};
      if (gap.begin <= searched) break;
      line = comments_.strip(line, searched, gap.begin);
    }
    has_bars |= gap.separator == '|';
    const Passage piece = trimmed(line, 0, gap.begin);
    line = trimmed(line, gap.end);
    const std::size_t space = piece.text.rfind(' ');
    const bool has_divider = space != std::string_view::npos && !line.text.empty() &&
                             gap.separator == ' ' && divides(trimmed(piece, space));
    pieces.push_back(has_divider ? trimmed(piece, 0, space) : piece);
  }
  std::erase_if(pieces, [](Passage piece) { return piece.text.empty(); });
  for (const Passage piece : pieces) {
    if (!has_saved_ && (key_of(piece).empty() || key_of(piece) == "rules"))
      separate_rules(piece, has_bars);
  }
  return pieces;
}

bool PieceFinder::divides(Passage mark) const {
  const auto [code, size, valid] = character_at(mark.text, 0);
  if (size != mark.text.size() || is_letter(code) || is_digit(code) || is_dash(code) ||
      is_one_of(code, U"[]{}()+-,;|"))
    return false;
  if (alphabet_.is_symbol(code))
    reading_.remark(mark.offset, in_quotes(mark.text) +
                                     " is read as a symbol. If it parts two rules, write a comma");
  return !alphabet_.is_symbol(code);
}

std::string_view PieceFinder::key_of(Passage line) const {
  return alphabet_.is_module(first_word(line.text)) ? "" : setting_of(line).key;
}

PieceFinder::Gap PieceFinder::first_gap(Passage line) const {
  Gap found{line.text.size(), line.text.size(), 0};
  const std::string_view key = key_of(line);
  if (key == "name" || key == "define" || (key.empty() && has_saved_)) return found;
  Passage value = key.empty() ? without_label(line) : setting_of(line).value;
  const bool holds_rules = key.empty() || key == "rules";
  const std::optional<Passage> arrow =
      holds_rules ? first_arrow(trimmed(value, 0, kLongestPaste)) : std::nullopt;
  if (arrow) value = trimmed(line, arrow->offset + arrow->text.size() - line.offset);
  const bool rules_may_follow =
      !has_saved_ && (!holds_symbols(key) || key == "axiom" || key == "premise");
  const std::size_t from = value.offset - line.offset;
  find_start(line.text, from, [&](std::size_t at) {
    const Passage rest = trimmed(line, at, at + kLongestHead);
    const Gap gap = gap_before(line.text, at);
    const bool is_one_phrase = key.empty() && !arrow && gap.separator == ' ';  // "maximum depth"
    const bool starts = !is_one_phrase && gap.begin > from &&
                        (starts_setting(rest, gap, key, arrow && arrow->text == "=") ||
                         (rules_may_follow && starts_rule(rest, gap)));
    if (starts) found = gap;
    return starts;
  });
  return found;
}

PieceFinder::Gap PieceFinder::gap_before(std::string_view text, std::size_t at) const {
  Gap gap{at, at, ' '};
  const auto take = [&](std::string_view mark) {
    const std::string_view before = text.substr(0, gap.begin);
    if (before.ends_with(mark)) gap.begin -= mark.size();
    return before.ends_with(mark);
  };
  const auto take_spaces = [&] {
    const std::size_t end = gap.begin;
    while (take(" ") || take("\t")) {
    }
    return gap.begin < end;
  };
  take_spaces();
  for (const std::string_view word : {" and", " with", " where"}) {
    if (!alphabet_.is_module(word.substr(1)) && take(word)) gap.separator = ',';
  }
  take_spaces();
  if (take(" |")) {
    gap.separator = '|';
  } else if (take(",")) {
    gap.separator = ',';
  } else if (take(";")) {
    gap.separator = take_spaces() ? kSpacedSemicolon : ';';
  }
  return gap;
}

bool PieceFinder::starts_setting(Passage rest, Gap gap, std::string_view key,
                                 bool follows_equals) const {
  const std::string_view next = key_of(rest);
  if (next.empty()) return false;
  const Passage value = setting_of(rest).value;
  const std::string_view head = trim(rest.text.substr(0, value.offset - rest.offset));
  const bool is_set_apart = gap.separator != ' ';
  if (has_saved_ && (!is_set_apart || gap.separator == '|')) return false;
  if (head.empty()) return is_set_apart && !has_saved_;  // As in "25°".
  // Among rules such as "m=1", "n=1" is one too, and after a successor "n : 1" gives a weight.
  if (first_word(head).size() <= 2 && (key.empty() || key == "rules"))
    return is_set_apart && !follows_equals && head.ends_with('=');
  if (head.ends_with(':') || head.ends_with('=')) return true;
  if (value.text.empty() || gap.separator == kSpacedSemicolon) return false;
  if (is_set_apart && !holds_symbols(key)) return true;
  // With no sign after it, a key could be symbols or a constant, unless its value fits it.
  const bool is_word = next == "axiom" || next == "premise";
  return !has_saved_ && (next == "rules" ? has_arrow(value.text)
                         : is_word       ? is_set_apart || is_upper(value.text[0])
                                         : is_digit(value.text[0]) && !holds_symbols(next));
}

bool PieceFinder::starts_rule(Passage rest, Gap gap) const {
  if (gap.separator == kSpacedSemicolon) return false;
  if (without_label(rest).offset > rest.offset) return true;
  const std::optional<Passage> arrow = first_arrow(rest);
  if (!arrow || rest.text.ends_with(arrow->text)) return false;
  const std::string_view head = trim(rest.text.substr(0, arrow->offset - rest.offset));
  if (gap.separator != ' ') return !is_prose(head) && !is_one_of(',', symbols_in(head));
  const bool may_be_symbols = arrow->text == "->" && alphabet_.is_symbol('>');
  return symbols_in(head).size() == 1 && is_letter(character_at(head, 0).code) && !may_be_symbols;
}

/// Writes '=' for a weak arrow, and a comma for "and" between rules, and for a bar if the line has
/// others.
void PieceFinder::separate_rules(Passage rules, bool has_bars) {
  if (const auto weak = weak_arrow_of(without_label(setting_of(rules).value))) {
    text_[weak->offset] = '=';
    const Passage successor = trimmed(rules, weak->offset + 1 - rules.offset);
    if (successor.text.size() > 1 && successor.text.starts_with('\'') &&
        successor.text.ends_with('\''))
      text_[successor.offset] = text_[rules.offset + rules.text.size() - 1] = '"';
  }
  const std::optional<Passage> arrow = first_arrow(trimmed(rules, 0, kLongestPaste));
  const std::size_t from =
      arrow
          ? trimmed(rules, arrow->offset + arrow->text.size() - rules.offset).offset - rules.offset
          : 0;
  find_start(rules.text, from, [&](std::size_t at) {
    const std::string_view mark =
        rules.text.substr(at, 4).substr(0, rules.text.substr(at, 4).find(' '));
    const bool is_known =
        (mark == "and" && !alphabet_.is_module(mark)) || (mark == "|" && has_bars);
    if (!is_known && mark.size() != character_at(mark, 0).size) return false;
    const Passage rest = trimmed(rules, at + mark.size(), at + kLongestHead);
    const bool parts_rules = is_known
                                 ? rest.text.starts_with('(') || starts_rule(rest, {at, at, ','}) ||
                                       (rest.text.empty() && mark == "and")
                                 : !rest.text.empty() && starts_rule(rest, {at, at, ' '}) &&
                                       divides({mark, rules.offset + at});
    if (!parts_rules) return false;
    blank_out(text_, rules.offset + at, rules.offset + at + mark.size());
    if (!rest.text.empty() && gap_before(rules.text, at).separator == ' ')
      text_[rules.offset + at] = ',';
    return false;
  });
}

Passage PieceFinder::without_trimmings(Passage word, bool is_in_list) const {
  word = trimmed(word);
  const std::size_t brace = word.text.rfind(" {");
  if (is_in_list && brace != std::string_view::npos && word.text.ends_with('}') &&
      is_prose(word.text.substr(brace)))
    return trimmed(word, 0, brace);
  const bool ends_sentence = word.text.ends_with("degrees.") || word.text.ends_with("°.");
  if (ends_sentence) return trimmed(word, 0, word.text.size() - 1);
  if (!word.text.ends_with(',') && !word.text.ends_with(';')) return word;
  const Passage shorter = trimmed(word, 0, word.text.size() - 1);
  const bool is_symbol = has_saved_ || alphabet_.is_symbol(word.text.back()) ||
                         holds_symbol(shorter.text, word.text.back());
  return is_symbol && !is_in_list ? word : shorter;
}

}  // namespace lsys
