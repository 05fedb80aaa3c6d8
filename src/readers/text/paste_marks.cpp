#include "readers/text/paste_marks.hpp"

#include <algorithm>
#include <array>

#include "readers/comments.hpp"
#include "readers/rule_list.hpp"
#include "readers/rule_syntax.hpp"
#include "readers/text/keys.hpp"

namespace lsys {
namespace {

using namespace std::string_view_literals;

class MarkRemover {
 public:
  MarkRemover(std::string& text, const Alphabet& alphabet) : text_(text), alphabet_(alphabet) {}

  void run() {
    constexpr std::size_t kLongestPastedLine = 2000;
    std::vector<Excerpt> lines = lines_of(text_);
    std::erase_if(lines, [](Excerpt line) { return trim(line.text).empty(); });
    // An expression that goes on below can start with "* angle", which is no bullet and key.
    int open = 0;
    std::erase_if(lines, [&](Excerpt line) {
      const bool goes_on = open > 0 && trimmed(line).offset > line.offset;
      open = (goes_on ? open : 0) + parentheses_opened_by(line.text);
      return goes_on;
    });
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const Excerpt line = lines[i];
      if (is_one_of(trim(line.text)[0], U"#;") || line.text.size() > kLongestPastedLine) continue;
      if (i + 1 < lines.size() && line.text.find('|') != kNone && is_table_rule(lines[i + 1]) &&
          !is_key(trimmed(trimmed(line), 1))) {
        blank(line);  // The heading of a table.
      }
      remove_emphasis(line);
      remove_table_bars(trimmed(line));
      spell_arrow(trimmed(line));
      remove_quotes(line);
      remove_bullets(line);
      take_colon_for_arrow(trimmed(line));
      remove_set_braces(trimmed(line));
    }
    for (std::size_t i = 0; i + 1 < lines.size(); ++i) join_value(lines[i], trimmed(lines[i + 1]));
  }

 private:
  static constexpr std::size_t kNone = std::string_view::npos;

  void blank(Excerpt part) { overwrite(part, ""); }
  void overwrite(Excerpt part, std::string_view with) {
    std::string padded(with);
    padded.resize(part.text.size(), ' ');
    std::ranges::copy(padded, text_.begin() + static_cast<std::ptrdiff_t>(part.offset));
  }
  static Excerpt part_of(Excerpt line, std::size_t at, std::size_t size) {
    return {line.text.substr(at, size), line.offset + at};
  }

  bool is_key(Excerpt line) const {
    return !setting_of(line).key.empty() && !alphabet_.is_module(first_word(line.text));
  }

  /// Removes Markdown's emphasis: two stars or underscores, or a backtick, on each side; or one
  /// star around a key.
  void remove_emphasis(Excerpt line) {
    const std::string_view text = line.text;
    for (const std::string_view mark : {"**"sv, "__"sv, "`"sv, "*"sv, "_"sv}) {
      for (std::size_t open = 0; (open = text.find(mark, open)) != kNone; open += mark.size()) {
        const std::size_t inside = open + mark.size();
        const std::size_t close = text.find(mark, inside + 1);
        if (close == kNone) break;
        const Excerpt held = part_of(line, inside, close - inside);
        const bool stands_out = (open == 0 || is_one_of(text[open - 1], U" \t:|")) &&
                                trim(held.text).size() == held.text.size();
        const bool may_be_symbols = alphabet_.is_symbol(mark[0]) || mark == "*" || mark == "_";
        if (!stands_out || (may_be_symbols && !is_key(held))) continue;
        blank(part_of(line, open, mark.size()));
        blank(part_of(line, close, mark.size()));
      }
    }
  }

  static bool is_table_rule(Excerpt line) {
    return line.text.find_first_not_of("|-: \t") == kNone && line.text.find("---") != kNone &&
           trim(line.text).starts_with('|');
  }

  void remove_table_bars(Excerpt line) {
    if (is_table_rule(line)) {
      is_in_table_ = true;
      return blank(line);
    }
    const std::size_t middle = line.text.find('|', 1);
    if (!line.text.starts_with('|') || !line.text.ends_with('|') || middle == kNone ||
        middle + 1 == line.text.size())
      return;
    const Excerpt first_cell = trimmed(line, 1, middle);
    if (!is_in_table_ && !is_key(first_cell)) return;
    blank(part_of(line, 0, 1));
    overwrite(part_of(line, middle, 1), first_cell.text.empty() ? "" : ":");
    blank(part_of(line, line.text.size() - 1, 1));
  }

  void spell_arrow(Excerpt line) {
    constexpr std::array kArrows{"\\longrightarrow"sv,
                                 "\\rightarrow"sv,
                                 "\\Rightarrow"sv,
                                 "\\mapsto"sv,
                                 "\\to "sv,
                                 "-&gt;"sv,
                                 "&rarr;"sv,
                                 " becomes "sv,
                                 " is replaced by "sv,
                                 " is replaced with "sv};
    for (const std::string_view arrow : kArrows) {
      const std::size_t at = line.text.find(arrow);
      if (at == kNone || at == 0 || has_arrow(line.text)) continue;
      if (is_prose(setting_of(trimmed(line, 0, at)).value.text)) continue;
      overwrite(part_of(line, at, arrow.size()), "->");
      const std::size_t formula = line.text.find('$');
      if (formula > at || !line.text.ends_with('$')) continue;
      blank(part_of(line, formula, 1));
      blank(part_of(line, line.text.size() - 1, 1));
    }
  }

  /// Removes the quotes around a key or a predecessor, and then also those around what follows its
  /// sign.
  void remove_quotes(Excerpt line) {
    constexpr std::array kQuotes{std::pair{"\""sv, "\""sv}, std::pair{"'"sv, "'"sv},
                                 std::pair{"“"sv, "”"sv}, std::pair{"‘"sv, "’"sv}};
    const std::string_view text = line.text;
    for (const auto& quotes : kQuotes) {
      const auto end_of_quoted = [&](std::size_t at) {
        return text.substr(at).starts_with(quotes.first)
                   ? text.find(quotes.second, at + quotes.first.size())
                   : kNone;
      };
      const auto unquote = [&](std::size_t open, std::size_t close) {
        blank(part_of(line, open, quotes.first.size()));
        blank(part_of(line, close, quotes.second.size()));
      };
      for (std::size_t open = 0; (open = text.find(quotes.first, open)) != kNone; ++open) {
        const std::size_t close = end_of_quoted(open);
        if (close == kNone || (open > 0 && !is_one_of(text[open - 1], U" \t,;("))) continue;
        const Excerpt held = trimmed(line, open + quotes.first.size(), close);
        const Excerpt rest = trimmed(line, close + quotes.second.size());
        const bool is_symbol = symbols_in(held.text).size() == 1;
        const std::size_t sign =
            std::max<std::size_t>(length_of_arrow(rest.text), rest.text.starts_with(':') ? 1 : 0);
        const std::size_t value = trimmed(rest, sign).offset - line.offset;
        const bool has_quoted_value = end_of_quoted(value) != kNone;
        const bool starts_line = trim(text.substr(0, open)).empty();
        if (sign == 0 || !(is_symbol || is_key(held)) || !(has_quoted_value || starts_line))
          continue;
        if (has_quoted_value) unquote(value, end_of_quoted(value));
        if (has_quoted_value && is_symbol && length_of_arrow(rest.text) == 0)
          overwrite(part_of(rest, 0, 1), "=");
        unquote(open, close);
      }
    }
  }

  /// Removes bullets and list numbers. They count as such only before a setting or a whole rule.
  void remove_bullets(Excerpt whole) {
    std::string bullets;
    for (Excerpt line = trimmed(whole); line.text.find(' ') != kNone; line = trimmed(line)) {
      const std::string_view mark = line.text.substr(0, line.text.find_first_of(" \t"));
      const Excerpt rest = trimmed(line, mark.size());
      if (!is_bullet(mark, rest)) break;
      bullets += mark;
      blank(part_of(line, 0, mark.size()));
    }
    last_bullets_ = bullets;
  }

  bool is_bullet(std::string_view mark, Excerpt rest) const {
    if (rest.text.empty()) return false;
    const auto [code, size, valid] = character_at(mark, 0);
    const bool is_number = mark.size() > 1 && is_one_of(mark.back(), U".)") &&
                           parse_whole_number(mark.substr(0, mark.size() - 1));
    if (is_number || ascii_lower(mark) == "the") return is_key(rest);
    if (size != mark.size() || !(is_dash(code) || is_one_of(code, U"-+*>•·◦▪●‣"))) return false;
    if (is_key(rest) || is_heading(rest.text) || has_colon_for_arrow(rest)) return true;
    if (rest.text.starts_with("- ") && code == '>') return true;
    if (rest.text.starts_with('(') && rest.text.ends_with(')') && !has_arrow(rest.text))
      return has_arrow(rest.text.substr(1, rest.text.size() - 2));
    if (length_of_arrow(rest.text) > 0 || is_one_of(rest.text[0], U"<>:(")) return false;
    const std::optional<Excerpt> arrow = first_arrow(rest);
    // In "+ A < B -> C" it may start the context, unless the line above has that bullet too.
    return arrow && (rest.text.find('<') > arrow->offset - rest.offset || last_bullets_ == mark);
  }

  /// Whether a rule has a colon for its arrow, as in "F: F+F".
  bool has_colon_for_arrow(Excerpt line) const {
    const std::size_t colon = line.text.find(':');
    if (colon == kNone || is_key(line) || has_arrow(line.text)) return false;
    const std::string_view successor = trim(line.text.substr(colon + 1));
    return symbols_in(line.text.substr(0, colon)).size() == 1 &&
           is_letter(character_at(line.text, 0).code) && !successor.empty() &&
           !is_digit(successor[0]) && !is_prose(successor);
  }

  void take_colon_for_arrow(Excerpt line) {
    if (!has_colon_for_arrow(line)) return;
    const std::size_t colon = line.text.find(':');
    overwrite(part_of(line, colon, 1), "=");
    blank_ends(trimmed(line, colon + 1), '\'', '\'');
  }

  /// Removes the braces around a set of rules, as in "rules: {A -> AB, B -> A}".
  void remove_set_braces(Excerpt line) {
    const auto [key, whole, value] = setting_of(line);
    if (key == "rules" && !is_rule_for_first_symbol(value.text)) blank_ends(value, '{', '}');
  }

  void blank_ends(Excerpt part, char open, char close) {
    if (part.text.size() < 2 || !part.text.starts_with(open) || !part.text.ends_with(close)) return;
    blank(part_of(part, 0, 1));
    blank(part_of(part, part.text.size() - 1, 1));
  }

  void join_value(Excerpt line, Excerpt next) {
    const auto [key, whole, value] = setting_of(trimmed(line));
    // These keys may have an empty value, so the next line is not theirs.
    constexpr std::array kMayBeEmpty{"",     "rules",  "name",     "draw",
                                     "move", "ignore", "consider", "module"};
    if (!value.text.empty() || std::ranges::count(kMayBeEmpty, key) > 0 || !is_key(trimmed(line)) ||
        next.text.empty() || is_one_of(next.text[0], U"#;") || next.text.starts_with("//") ||
        is_key(next) || has_arrow(next.text) || is_heading(next.text))
      return;
    const std::size_t end = line.offset + line.text.size();
    blank({std::string_view(text_).substr(end, next.offset - end), end});
  }

  std::string& text_;
  const Alphabet& alphabet_;
  std::string last_bullets_;
  bool is_in_table_ = false;
};

}  // namespace

void remove_paste_marks(std::string& text, const Alphabet& alphabet) {
  MarkRemover(text, alphabet).run();
}

}  // namespace lsys
