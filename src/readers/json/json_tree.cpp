#include "readers/json/json_tree.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <string_view>
#include <utility>

#include "grammar/text.hpp"

namespace lsys {
namespace {

constexpr int kMaxNesting = 64;
constexpr std::size_t kMostJsonValues = 500'000;
constexpr std::size_t kNowhere = std::string::npos;

/// The text as strict JSON of the same length, and where each key and value starts.
/// The parser offers neither trailing commas nor places.
struct StrictText {
  std::string text;
  std::vector<std::size_t> starts;
};

std::size_t end_of_string(const std::string& text, std::size_t quote) {
  std::size_t at = quote + 1;
  while (at < text.size() && text[at] != '"') at += text[at] == '\\' ? 2 : 1;
  return std::min(at + 1, text.size());
}

/// Word processors curl quotes and lengthen minus signs. This puts the plain character in the last
/// byte of the one at `at`, and returns whether there was one.
bool straighten(std::string& text, std::size_t at) {
  const auto [code, size, valid] = character_at(text, at);
  const bool is_quote = is_one_of(code, U"“”„");
  if (!is_quote && !is_dash(code)) return false;
  text.replace(at, size, is_quote ? "  \"" : "  -");
  for (std::size_t end = at + size; is_quote && end < text.size() && text[end] != '"'; ++end) {
    if (text[end] == '\\') {
      ++end;
    } else if (is_one_of(character_at(text, end).code, U"“”")) {
      text.replace(end--, size, "\"  ");
    }
  }
  return true;
}

/// The end of the comment or space that starts at `at`, or `at` where there is none.
std::size_t end_of_blank(const Document& document, const std::string& text, std::size_t at) {
  if (text.compare(at, 2, "//") == 0 || text[at] == '#') {
    return std::min(text.find_first_of("\r\n", at), text.size());
  }
  if (text.compare(at, 2, "/*") == 0) {
    const std::size_t close = text.find("*/", at + 2);
    if (close == kNowhere) throw InputError(document.point_at(at, "this comment has no '*/'"));
    return close + 2;
  }
  const Character character = character_at(text, at);
  return is_space(character.code) ? at + character.size : at;
}

StrictText make_strict(const Document& document) {
  StrictText strict{document.text, {}};
  std::string& text = strict.text;
  std::size_t last_comma = kNowhere;
  char previous = '[';
  int depth = 0;
  for (std::size_t at = 0; at < text.size();) {
    if (const std::size_t end = end_of_blank(document, text, at); end > at) {
      std::fill_n(&text[at], end - at, ' ');
      at = end;
      continue;
    }
    if (straighten(text, at)) at += 2;
    const char byte = text[at];
    const auto is_in = [](char one, std::string_view set) { return set.find(one) != kNowhere; };
    // The parser would take a zero byte for the end of the text.
    if (byte == '\0') throw InputError(document.point_at(at, "a zero byte: this is not text"));
    if (is_in(byte, "]}") && last_comma != kNowhere) text[last_comma] = ' ';
    if (is_in(previous, "[{,:") && !is_in(byte, "]},:")) strict.starts.push_back(at);
    if (strict.starts.size() > kMostJsonValues) {
      throw InputError(
          document.point_at(at, fmt::format("more than {} keys and values", kMostJsonValues)));
    }
    depth += static_cast<int>(is_in(byte, "[{")) - static_cast<int>(is_in(byte, "]}"));
    if (depth > kMaxNesting) {
      throw InputError(
          document.point_at(at, fmt::format("JSON is nested more than {} deep", kMaxNesting)));
    }
    last_comma = byte == ',' && !is_in(previous, "[{,:") ? at : kNowhere;
    previous = byte;
    at = byte == '"' ? end_of_string(text, at) : at + 1;
  }
  return strict;
}

/// The parser's cause, without its own prefix and its echo of the input.
std::string cause_of(const nlohmann::json::exception& error) {
  std::string cause = error.what();
  const std::size_t dash = cause.find(" - ");
  cause.erase(0, dash != kNowhere ? dash + 3 : cause.find("] ") + 2);
  if (const std::size_t echo = cause.find("; last read"); echo != kNowhere) cause.erase(echo);
  if (cause == "invalid literal") return "not valid JSON: keys and words go in \"quotes\"";
  return "not valid JSON: " + printable(cause.substr(0, 200));
}

class TreeBuilder {
 public:
  using Kind = JsonValue::Kind;

  TreeBuilder(const Document& document, std::vector<std::size_t> starts)
      : document_(document), starts_(std::move(starts)) {}

  JsonValue take_root() { return std::move(open_.front().children.front()); }

  bool null() { return add(begin(Kind::null)); }
  bool boolean(bool is_true) {
    JsonValue value = begin(Kind::boolean);
    value.number = is_true ? 1 : 0;
    return add(std::move(value));
  }
  bool number_integer(std::int64_t value) { return add_number(static_cast<double>(value)); }
  bool number_unsigned(std::uint64_t value) { return add_number(static_cast<double>(value)); }
  bool number_float(double value, const std::string& /*text*/) { return add_number(value); }
  static bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(Kind::object); }
  bool start_array(std::size_t /*size*/) { return open(Kind::array); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool string(std::string& text) {
    JsonValue value = begin(Kind::string);
    value.text = std::move(text);
    return add(std::move(value));
  }

  bool key(std::string& text) {
    next_.key = std::move(text);
    next_.key_offset = starts_.at(used_++);
    return true;
  }

  bool parse_error(std::size_t bytes_read, const std::string& /*token*/,
                   const nlohmann::json::exception& error) {
    const std::string& text = document_.text;
    const std::size_t at = std::min(bytes_read, text.size() + 1) - 1;
    const std::size_t comma = text.find_last_not_of("0123456789", at);
    const auto is_digit = [&](std::size_t i) { return text[i] >= '0' && text[i] <= '9'; };
    if (comma < at && comma > 0 && text[comma] == ',' && is_digit(comma - 1)) {
      throw InputError(document_.point_at(comma, "a decimal comma; write a point, as in 22.5"));
    }
    throw InputError(document_.point_at(at, cause_of(error)));
  }

 private:
  JsonValue begin(Kind kind) {
    next_.kind = kind;
    next_.offset = starts_.at(used_++);
    return std::exchange(next_, {});
  }

  bool add(JsonValue value) {
    open_.back().children.push_back(std::move(value));
    return true;
  }

  bool add_number(double number) {
    JsonValue value = begin(Kind::number);
    value.number = number;
    return add(std::move(value));
  }

  bool open(Kind kind) {
    open_.push_back(begin(kind));
    return true;
  }

  bool close() {
    JsonValue value = std::move(open_.back());
    open_.pop_back();
    return add(std::move(value));
  }

  const Document& document_;
  std::vector<std::size_t> starts_;
  std::size_t used_ = 0;
  JsonValue next_;
  std::vector<JsonValue> open_{1};  // The first holds the root.
};

}  // namespace

JsonValue parse_json(const Document& document) {
  StrictText strict = make_strict(document);
  if (strict.text.find_first_not_of(' ') == kNowhere) {
    throw InputError(document.point_at(0, "the file is empty"));
  }
  TreeBuilder builder(document, std::move(strict.starts));
  nlohmann::json::sax_parse(strict.text, &builder);
  return builder.take_root();
}

}  // namespace lsys
