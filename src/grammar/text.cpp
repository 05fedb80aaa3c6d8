#include "grammar/text.hpp"

#include <utf8proc.h>

#include <array>
#include <charconv>
#include <cmath>

namespace lsys {
namespace {

constexpr char32_t kReplacement = 0xFFFD;

utf8proc_category_t category(char32_t code) {
  return utf8proc_category(static_cast<utf8proc_int32_t>(code));
}

}  // namespace

Character character_at(std::string_view text, std::size_t offset) {
  utf8proc_int32_t code = 0;
  const auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(&text[offset]),
                                     static_cast<utf8proc_ssize_t>(text.size() - offset), &code);
  if (size < 1) return {kReplacement, 1, false};
  return {static_cast<char32_t>(code), static_cast<std::size_t>(size), true};
}

std::string encode_utf8(char32_t code) {
  if (utf8proc_codepoint_valid(static_cast<utf8proc_int32_t>(code)) == 0) code = kReplacement;
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto size = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code), bytes.data());
  return {bytes.begin(), bytes.begin() + size};
}

std::vector<Passage> lines_of(std::string_view text) {
  text = text.substr(0, text.find('\x1A'));
  std::vector<Passage> lines;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t start = at;
    while (at < text.size() && text[at] != '\n' && text[at] != '\r') ++at;
    if (at > start) lines.push_back({text.substr(start, at - start), start});
  }
  return lines;
}

std::vector<std::string_view> split_list(std::string_view text) {
  std::vector<std::string_view> items;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= text.size();) {
    const Character character = at < text.size() ? character_at(text, at) : Character{',', 1, true};
    if (character.code == ',' || is_space(character.code)) {
      if (at > start) items.push_back(text.substr(start, at - start));
      start = at + character.size;
    }
    at += character.size;
  }
  return items;
}

bool is_space(char32_t code) {
  constexpr char32_t kZeroWidthSpace = 0x200B;
  if ((code >= '\t' && code <= '\r') || code == kZeroWidthSpace || code == 0xFEFF) {
    return true;
  }
  return category(code) >= UTF8PROC_CATEGORY_ZS && category(code) <= UTF8PROC_CATEGORY_ZP;
}

bool is_letter(char32_t code) {
  return category(code) >= UTF8PROC_CATEGORY_LU && category(code) <= UTF8PROC_CATEGORY_LO;
}

bool is_upper(char32_t code) { return category(code) == UTF8PROC_CATEGORY_LU; }

bool is_lower(char32_t code) { return category(code) == UTF8PROC_CATEGORY_LL; }

std::string ascii_lower(std::string_view text) {
  std::string lower(text);
  for (char& byte : lower) {
    if (byte >= 'A' && byte <= 'Z') byte = static_cast<char>(byte - 'A' + 'a');
  }
  return lower;
}

std::string_view trim(std::string_view text) {
  std::size_t begin = text.size();
  std::size_t end = 0;
  for (std::size_t at = 0; at < text.size();) {
    const Character character = character_at(text, at);
    if (!is_space(character.code)) {
      begin = std::min(begin, at);
      end = at + character.size;
    }
    at += character.size;
  }
  return begin < end ? text.substr(begin, end - begin) : text.substr(0, 0);
}

std::string_view first_word(std::string_view text) {
  std::size_t end = 0;
  while (end < text.size()) {
    const auto [code, size, valid] = character_at(text, end);
    if (!is_letter(code) && code != '_' && !is_digit(code)) break;
    end += size;
  }
  return text.substr(0, end);
}

Passage trimmed(Passage excerpt, std::size_t from, std::size_t to) {
  const std::string_view part = trim(excerpt.text.substr(from, to - from));
  return {part, excerpt.offset + static_cast<std::size_t>(part.data() - excerpt.text.data())};
}

namespace {

/// Without spaces around it, and with a sign only if that is an ASCII minus.
std::string with_plain_sign(std::string_view text) {
  constexpr std::string_view kUnicodeMinus = "\u2212";
  std::string digits(trim(text));
  if (digits.starts_with(kUnicodeMinus)) digits = '-' + digits.substr(kUnicodeMinus.size());
  if (digits.starts_with('+') && !digits.starts_with("+-")) digits.erase(0, 1);
  return digits;
}

}  // namespace

std::optional<std::string> plain_decimal(std::string_view text) {
  return parse_number(text) ? std::optional(with_plain_sign(text)) : std::nullopt;
}

std::optional<double> parse_number(std::string_view text) {
  const std::string digits = with_plain_sign(text);
  double value = 0;
  const char* const end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  if (error != std::errc{} || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<std::uint64_t> parse_whole_number(std::string_view text) {
  text = trim(text);
  std::uint64_t value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  return error == std::errc{} && stop == end ? std::optional(value) : std::nullopt;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> fields;
  for (std::size_t at = 0; at <= text.size(); at += fields.back().size() + 1) {
    fields.push_back(text.substr(at, text.find(separator, at) - at));
  }
  return fields;
}

std::string printable(std::string_view text) {
  std::string shown;
  for (std::size_t at = 0; at < text.size();) {
    const Character character = character_at(text, at);
    const bool control = category(character.code) == UTF8PROC_CATEGORY_CC ||
                         character.code == 0xFFFE || character.code == 0xFFFF;
    if (control && is_space(character.code)) {
      shown += ' ';
    } else {
      shown += encode_utf8(control ? kReplacement : character.code);
    }
    at += character.size;
  }
  return shown;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 200;
  std::size_t end = 0;
  while (end < text.size() && end < kLongest) end += character_at(text, end).size;
  return '\'' + printable(text.substr(0, end)) + (end < text.size() ? "...'" : "'");
}

}  // namespace lsys
