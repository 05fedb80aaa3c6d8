// The second step of reading a paste: cutting its lines into pieces, each of which is one setting,
// or some rules. The strict grammar takes it from there.
#pragma once

#include <string>
#include <vector>

#include "readers/alphabet.hpp"
#include "readers/text/line_comments.hpp"

namespace lsys {

class PieceFinder {
 public:
  /// It overwrites separators and comments in `text`, a copy of the document's. All three must
  /// outlive it. In a file that lsys `has_saved`, it supposes that each mark is a symbol.
  PieceFinder(const Reading& reading, std::string& text, const Alphabet& alphabet, bool has_saved)
      : reading_(reading),
        text_(text),
        alphabet_(alphabet),
        has_saved_(has_saved),
        comments_(reading, text, alphabet) {}

  /// Without comments. `may_continue` says whether the line is indented under a word.
  std::vector<Passage> pieces_of(Passage line, bool may_continue);

  /// Without the punctuation at its end. In a list of rules, a remark in braces goes too.
  Passage without_trimmings(Passage word, bool is_in_list) const;

 private:
  /// Between two pieces, in bytes of the line.
  struct Gap {
    std::size_t begin, end;
    char separator;  ///< ' ' for spaces alone, and ',' for a word such as "and".
  };

  std::string_view key_of(Passage line) const;
  Gap first_gap(Passage line) const;
  Gap gap_before(std::string_view text, std::size_t at) const;
  bool starts_setting(Passage rest, Gap gap, std::string_view key, bool follows_equals) const;
  bool starts_rule(Passage rest, Gap gap) const;
  /// For a mark that stands alone between two pieces. It warns if that is a symbol.
  bool divides(Passage mark) const;
  void separate_rules(Passage rules, bool has_bars);

  const Reading& reading_;
  std::string& text_;
  const Alphabet& alphabet_;
  bool has_saved_;
  LineComments comments_;
};

/// Whether it has the lines that every file has which lsys wrote.
bool was_saved_by_lsys(std::string_view text);

}  // namespace lsys
