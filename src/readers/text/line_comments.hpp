// The comments of the .lsys format: #, /* */, // and ;
#pragma once

#include <set>
#include <string>

#include "grammar/text.hpp"
#include "readers/alphabet.hpp"
#include "readers/reading.hpp"

namespace lsys {

class LineComments {
 public:
  /// It blanks the comments in `text`, a copy of the document's, since a rule can span lines. All
  /// its arguments must outlive it.
  LineComments(const Reading& reading, std::string& text, const Alphabet& alphabet)
      : reading_(reading), text_(text), alphabet_(alphabet) {}

  /// Strips the comments that start a line. `may_continue` says whether the line is indented under
  /// a word.
  Passage strip_start(Passage line, bool may_continue);
  /// Strips the comments that start between bytes `from` and `to` of a line, which lie in its first
  /// setting or rule.
  Passage strip(Passage line, std::size_t from, std::size_t to);

 private:
  std::size_t find_comment(Passage line, std::size_t from, std::size_t to);
  bool is_semicolon_comment(Passage line, std::size_t at, std::string_view key);
  bool is_remark(Passage line, std::size_t at);
  bool blank_block(Passage line, std::size_t at, std::string_view key);
  bool is_hash_comment(Passage line, std::size_t at, std::string_view key);
  bool is_slash_comment(Passage line, std::size_t at);
  bool is_width(Passage line, std::size_t at) const;
  void remark_once(std::size_t offset, std::string_view text);

  const Reading& reading_;
  std::string& text_;
  const Alphabet& alphabet_;
  std::set<std::string_view> remarks_;
};

}  // namespace lsys
