// The comments of the .lsys format: #, /* */, // and ;
#pragma once

#include <set>
#include <string>

#include "grammar/text.hpp"
#include "readers/reading.hpp"

namespace lsys {

class LineComments {
 public:
  /// It blanks them in `text`, a copy of the document's, since a rule can span lines. Both must
  /// outlive it.
  LineComments(const Reading& reading, std::string& text, Turtle turtle)
      : reading_(reading), text_(text), turtle_(turtle) {}

  /// `may_continue` says whether the line is indented under a word.
  Excerpt strip(Excerpt line, bool may_continue);

 private:
  std::size_t find_comment(Excerpt line, std::string_view key);
  bool blank_block(Excerpt line, std::size_t at, std::string_view key);
  bool is_hash_comment(Excerpt line, std::size_t at, std::string_view key);
  bool is_slash_comment(Excerpt line, std::size_t at);
  bool is_width(Excerpt line, std::size_t at) const;
  void remark_once(std::size_t offset, std::string_view text);

  const Reading& reading_;
  std::string& text_;
  Turtle turtle_;
  std::set<std::string_view> remarks_;
};

}  // namespace lsys
