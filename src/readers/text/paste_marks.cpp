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

/// What a page writes in the place of a sign.
struct Spelling {
  std::string_view written;
  std::string_view sign;
};

constexpr std::array kSpellings{Spelling{"\\longrightarrow", "->"},
                                Spelling{"\\rightarrow", "->"},
                                Spelling{"\\Rightarrow", "->"},
                                Spelling{"\\mapsto", "->"},
                                Spelling{"\\to ", "->"},
                                Spelling{"-&gt;", "->"},
                                Spelling{"&rarr;", "->"},
                                Spelling{" becomes ", "->"},
                                Spelling{" is replaced by ", "->"},
                                Spelling{" is replaced with ", "->"},
                                Spelling{"^\\circ", "°"},
                                Spelling{"^{\\circ}", "°"},
                                Spelling{"&deg;", "°"},
                                Spelling{"<br>", " ,"},
                                Spelling{"\\delta", "δ"},
                                Spelling{"\\theta", "θ"},
                                Spelling{"\\omega", "ω"},
                                Spelling{" with probability ", " :"},
                                Spelling{" with prob ", " :"},
                                Spelling{" with weight ", " :"}};

/// What a page or a program puts around the text that counts.
struct Wrapper {
  std::string_view open;
  std::string_view close;
  bool holds_all = false;  ///< Whether the rest of its line is of that program too.
};

constexpr std::array kWrappers{Wrapper{"\\( ", " \\)"},
                               Wrapper{"\\(", "\\)"},
                               Wrapper{"\\[ ", " \\]"},
                               Wrapper{"<code>", "</code>"},
                               Wrapper{"\\rule{", "}"},
                               Wrapper{"l-system={", "}", true},
                               Wrapper{"lindenmayer system={", "}", true}};

class MarkRemover {
 public:
  MarkRemover(std::string& text, const Alphabet& alphabet) : text_(text), alphabet_(alphabet) {}

  void run() {
    constexpr std::size_t kLongestPastedLine = 2000;
    std::vector<Passage> lines = lines_of(text_);
    std::erase_if(lines, [](Passage line) { return trim(line.text).empty(); });
    // An expression that goes on below can start with "* angle", which is no bullet and key.
    int open = 0;
    std::erase_if(lines, [&](Passage line) {
      const bool goes_on = open > 0 && trimmed(line).offset > line.offset;
      open = (goes_on ? open : 0) + parentheses_opened_by(line.text);
      return goes_on;
    });
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const Passage line = lines[i];
      if (is_one_of(trim(line.text)[0], U"#;") || line.text.size() > kLongestPastedLine) continue;
      if (i + 1 < lines.size() && line.text.find('|') != kNone && is_table_rule(lines[i + 1]) &&
          !is_key(trimmed(trimmed(line), 1))) {
        blank(line);  // The heading of a table.
      }
      if (line.text.size() > 3 && is_one_of(line.text[0], U"=-_") &&
          line.text.find_first_not_of(line.text[0]) == kNone)
        blank(line);  // Under a title.
      remove_emphasis(line);
      remove_table_bars(trimmed(line));
      remove_wrappers(line);
      spell_signs(trimmed(line));
      remove_quotes(line);
      remove_bullets(line);
      join_sentences(trimmed(line));
      open_aside(trimmed(line));
      remove_set_braces(trimmed(line));
    }
    remove_blocks(lines);
    for (const Passage line : lines) {
      if (has_single_quotes_) blank_ends(setting_of(trimmed(line)).value, '\'', '\'');
    }
    for (std::size_t i = 0; i + 1 < lines.size(); ++i) join_value(lines[i], trimmed(lines[i + 1]));
  }

 private:
  static constexpr std::size_t kNone = std::string_view::npos;

  void blank(Passage part) { overwrite(part, ""); }
  void overwrite(Passage part, std::string_view with) {
    std::string padded(with);
    padded.resize(part.text.size(), ' ');
    std::ranges::copy(padded, text_.begin() + static_cast<std::ptrdiff_t>(part.offset));
  }
  static Passage part_of(Passage line, std::size_t at, std::size_t size) {
    return {line.text.substr(at, size), line.offset + at};
  }

  bool is_key(Passage line) const {
    return !setting_of(line).key.empty() && !alphabet_.is_module(first_word(line.text));
  }

  /// Removes Markdown's emphasis: two stars or underscores, or a backtick, on each side; or one
  /// star around a key.
  void remove_emphasis(Passage line) {
    const std::string_view text = line.text;
    for (const std::string_view mark : {"**"sv, "__"sv, "`"sv, "*"sv, "_"sv}) {
      for (std::size_t open = 0; (open = text.find(mark, open)) != kNone; open += mark.size()) {
        const std::size_t inside = open + mark.size();
        const std::size_t close = text.find(mark, inside + 1);
        if (close == kNone) break;
        const Passage held = part_of(line, inside, close - inside);
        const bool stands_out = (open == 0 || is_one_of(text[open - 1], U" \t:|")) &&
                                trim(held.text).size() == held.text.size();
        const bool may_be_symbols = alphabet_.is_symbol(mark[0]) || mark == "*" || mark == "_";
        if (!stands_out || (may_be_symbols && !is_key(held))) continue;
        blank(part_of(line, open, mark.size()));
        blank(part_of(line, close, mark.size()));
      }
    }
  }

  static bool is_table_rule(Passage line) {
    return line.text.find_first_not_of("|-: \t") == kNone && line.text.find("---") != kNone &&
           trim(line.text).starts_with('|');
  }

  void remove_table_bars(Passage line) {
    if (is_table_rule(line)) {
      is_in_table_ = true;
      return blank(line);
    }
    const std::size_t middle = line.text.find('|', 1);
    if (!line.text.starts_with('|') || !line.text.ends_with('|') || middle == kNone ||
        middle + 1 == line.text.size())
      return;
    const Passage first_cell = trimmed(line, 1, middle);
    if (!is_in_table_ && !is_key(first_cell)) return;
    blank(part_of(line, 0, 1));
    overwrite(part_of(line, middle, 1), first_cell.text.empty() ? "" : ":");
    blank(part_of(line, line.text.size() - 1, 1));
  }

  void remove_wrappers(Passage line) {
    for (const auto& [open, close, holds_all] : kWrappers) {
      for (std::size_t at = 0; (at = line.text.find(open, at)) != kNone; ++at) {
        const std::size_t end = line.text.find(close, at + open.size());
        if (end == kNone) break;
        // TikZ's options start with a name.
        const std::size_t sign = line.text.find_first_of(",=", at + open.size());
        const bool has_name = holds_all && sign < end && line.text[sign] == ',';
        blank(holds_all ? part_of(line, 0, has_name ? sign + 1 : at + open.size())
                        : part_of(line, at, open.size()));
        blank(part_of(line, end, holds_all ? kNone : close.size()));
      }
    }
  }

  void spell_signs(Passage line) {
    bool is_formula = false;
    for (const auto& [written, sign] : kSpellings) {
      const bool is_in_words = written.starts_with(' ');
      for (std::size_t at = 0; (at = line.text.find(written, at)) != kNone; ++at) {
        if (sign == "->" && is_in_words &&
            (has_arrow(line.text) || is_prose(setting_of(trimmed(line, 0, at)).value.text)))
          continue;
        overwrite(part_of(line, at, written.size()), sign);
        is_formula |= !is_in_words;
      }
    }
    if (!is_formula || std::ranges::count(line.text, '$') % 2 == 1) return;
    for (std::size_t at = 0; (at = line.text.find('$', at)) != kNone;) blank(part_of(line, at, 1));
  }

  /// Puts commas between sentences such as "Axiom: F. Angle: 60.", unless '.' can mark a corner.
  void join_sentences(Passage line) {
    std::vector<std::size_t> stops;
    for (std::size_t at = 0; !has_braces_ && (at = line.text.find(". ", at)) != kNone; ++at)
      stops.push_back(at);
    if (std::ranges::none_of(stops,
                             [&](std::size_t at) { return is_key(trimmed(line, at + 1)); }) ||
        !is_key(line))
      return;
    for (const std::size_t at : stops) overwrite(part_of(line, at, 1), ",");
    if (line.text.ends_with('.')) blank(part_of(line, line.text.size() - 1, 1));
  }

  /// Takes what stands in parentheses at the end of a line, where that cannot be parameters: a
  /// setting, a unit, a weight, or a remark.
  void open_aside(Passage line) {
    const std::size_t open = line.text.rfind(" (");
    if (open == kNone || line.text.find(')', open) != line.text.size() - 1 ||
        line.text.find('#') < open)
      return;
    const Passage before = trimmed(line, 0, open);
    const Passage aside = part_of(line, open + 1, kNone);
    const Passage held = trimmed(aside, 1, aside.text.size() - 1);
    const std::string word = ascii_lower(first_word(held.text));
    const std::string_view key = setting_of(line).key;
    if (!holds_symbols(key)) {
      if (key == "name" || key == "define" ||
          !(is_digit(before.text.back()) || before.text.ends_with("°")))
        return;
      return word == held.text && word.starts_with("rad") ? blank_ends(aside, '(', ')')
                                                          : blank(aside);
    }
    if (key.empty() && !has_arrow(before.text)) return;
    const std::size_t digit = held.text.find_first_of("0123456789.");
    const bool is_weight = word == "probability" || word == "prob" || held.text.ends_with('%') ||
                           (word == "p" && trimmed(held, 1).text.starts_with('='));
    if (is_weight && digit != kNone) {
      overwrite(part_of(aside, 0, held.offset + digit - aside.offset), ":");
      blank(trimmed(aside, aside.text.find_first_of("%)")));
    } else if (is_key(held) && (has_arrow(held.text) || held.text.ends_with("°"))) {
      blank_ends(aside, '(', ')');
      overwrite(part_of(aside, 0, 1), ",");
    } else if (is_a_phrase(held.text) && !has_arrow(held.text)) {
      blank(aside);
    }
  }

  /// Removes a line that ends in a brace, such as "system fern {", and the line that closes it.
  void remove_blocks(const std::vector<Passage>& lines) {
    std::vector<Passage> open;
    for (const Passage whole : lines) {
      const Passage line = trimmed(whole);
      if (line.text.ends_with('{') && is_prose(line.text) && !has_arrow(line.text))
        open.push_back(line);
      if (open.empty() || (line.text != "}" && line.text != "};")) continue;
      blank(line);
      blank(open.back());
      open.pop_back();
    }
  }

  /// Removes the quotes around a key or a predecessor, and then also those around what follows its
  /// sign.
  void remove_quotes(Passage line) {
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
        const Passage held = trimmed(line, open + quotes.first.size(), close);
        const Passage rest = trimmed(line, close + quotes.second.size());
        const bool is_symbol = symbols_in(held.text).size() == 1;
        const std::size_t sign =
            std::max<std::size_t>(length_of_arrow(rest.text), rest.text.starts_with(':') ? 1 : 0);
        const std::size_t value = trimmed(rest, sign).offset - line.offset;
        const bool has_quoted_value = end_of_quoted(value) != kNone;
        const bool starts_line = trim(text.substr(0, open)).empty();
        if (sign == 0 || !(is_symbol || is_key(held)) || !(has_quoted_value || starts_line))
          continue;
        if (has_quoted_value) unquote(value, end_of_quoted(value));
        has_single_quotes_ |= has_quoted_value && quotes.first == "'";
        if (has_quoted_value && is_symbol && length_of_arrow(rest.text) == 0)
          overwrite(part_of(rest, 0, 1), "=");
        unquote(open, close);
      }
    }
  }

  /// Removes bullets and list numbers. They count as such only before a setting or a whole rule.
  void remove_bullets(Passage whole) {
    std::string bullets;
    for (Passage line = trimmed(whole); line.text.find(' ') != kNone; line = trimmed(line)) {
      const std::string_view mark = line.text.substr(0, line.text.find_first_of(" \t"));
      const Passage rest = trimmed(line, mark.size());
      if (!is_bullet(mark, rest)) break;
      bullets += mark;
      blank(part_of(line, 0, mark.size()));
    }
    last_bullets_ = bullets;
  }

  bool is_bullet(std::string_view mark, Passage rest) const {
    if (rest.text.empty()) return false;
    const auto [code, size, valid] = character_at(mark, 0);
    const bool is_number = mark.size() > 1 && is_one_of(mark.back(), U".)") &&
                           parse_whole_number(mark.substr(0, mark.size() - 1));
    if (is_number || ascii_lower(mark) == "the") return is_key(rest);
    if (size != mark.size() || !(is_dash(code) || is_one_of(code, U"-+*>•·◦▪●‣"))) return false;
    if (is_key(rest) || is_heading(rest.text) || weak_arrow_of(rest)) return true;
    if (rest.text.starts_with("- ") && code == '>') return true;
    if (rest.text.starts_with('(') && rest.text.ends_with(')') && !has_arrow(rest.text))
      return has_arrow(rest.text.substr(1, rest.text.size() - 2));
    if (length_of_arrow(rest.text) > 0 || is_one_of(rest.text[0], U"<>:(")) return false;
    const std::optional<Passage> arrow = first_arrow(rest);
    // In "+ A < B -> C" it may start the context, unless the line above has that bullet too.
    return arrow && (rest.text.find('<') > arrow->offset - rest.offset || last_bullets_ == mark);
  }

  /// Removes the braces around a set of rules, as in "rules: {A -> AB, B -> A}".
  void remove_set_braces(Passage line) {
    const auto [key, whole, value] = setting_of(line);
    if (key == "rules" && !is_rule_for_first_symbol(value.text)) blank_ends(value, '{', '}');
  }

  void blank_ends(Passage part, char open, char close) {
    if (part.text.size() < 2 || !part.text.starts_with(open) || !part.text.ends_with(close)) return;
    blank(part_of(part, 0, 1));
    blank(part_of(part, part.text.size() - 1, 1));
  }

  void join_value(Passage line, Passage next) {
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
  bool has_braces_ = text_.find('{') != kNone;
  bool is_in_table_ = false;
  bool has_single_quotes_ = false;
};

}  // namespace

void remove_paste_marks(std::string& text, const Alphabet& alphabet) {
  MarkRemover(text, alphabet).run();
}

}  // namespace lsys
