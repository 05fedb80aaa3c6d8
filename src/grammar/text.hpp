// UTF-8 text: walking it, and showing it safely.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lsys {

struct Character {
  char32_t code;
  std::size_t size;  ///< In bytes.
  bool valid;        ///< A malformed byte reads as U+FFFD of size 1.
};

/// The character that starts at `offset`, which must lie inside `text`.
Character character_at(std::string_view text, std::size_t offset);

std::string encode_utf8(char32_t code);

/// Part of a text, and where in it that starts.
struct Passage {
  std::string_view text;
  std::size_t offset;
};

/// The lines that are not empty. They end at LF, CRLF or CR, and the text at a DOS end-of-file
/// mark.
std::vector<Passage> lines_of(std::string_view text);

/// The items of a list whose separators are commas or spaces.
std::vector<std::string_view> split_list(std::string_view text);

inline bool is_one_of(char32_t code, std::u32string_view set) {
  return set.find(code) != std::u32string_view::npos;
}

/// The typeset minus sign, and the dashes that stand in for it.
inline bool is_dash(char32_t code) { return code == 0x2212 || (code >= 0x2010 && code <= 0x2015); }

bool is_space(char32_t code);
bool is_letter(char32_t code);
bool is_upper(char32_t code);
bool is_lower(char32_t code);

std::string ascii_lower(std::string_view text);
inline bool is_digit(char32_t code) { return code >= '0' && code <= '9'; }
/// The letters, digits and underscores that `text` starts with.
std::string_view first_word(std::string_view text);
std::string_view trim(std::string_view text);

/// `excerpt` from byte `from` up to `to`, without the spaces around it.
Passage trimmed(Passage excerpt, std::size_t from = 0, std::size_t to = std::string_view::npos);

/// A finite number in the C locale's notation, with nothing but spaces around it.
std::optional<double> parse_number(std::string_view text);
/// The text of a number that `parse_number` takes, as any program reads it.
std::optional<std::string> plain_decimal(std::string_view text);

std::optional<std::uint64_t> parse_whole_number(std::string_view text);

/// The fields between separators. There is always at least one.
std::vector<std::string_view> split(std::string_view text, char separator);

/// Replaces control characters and malformed bytes one for one, so that no text steers a terminal.
std::string printable(std::string_view text);

/// `printable` in single quotes, shortened if it is long.
std::string in_quotes(std::string_view text);

}  // namespace lsys
