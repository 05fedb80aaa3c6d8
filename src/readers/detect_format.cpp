#include "readers/detect_format.hpp"

#include <optional>

#include "grammar/text.hpp"
#include "readers/json/code_literals.hpp"
#include "readers/rule_syntax.hpp"
#include "readers/text/keys.hpp"

namespace lsys {
namespace {

bool starts_with_quote(std::string_view text) {
  return text.starts_with('"') || text.starts_with("“") || text.starts_with("„");
}

/// "Name {", which no rule or setting looks like.
bool opens_entry(std::string_view line) {
  const std::size_t brace = line.find('{');
  const std::string name = ascii_lower(trim(line.substr(0, brace)));
  return brace != std::string_view::npos && !name.empty() && !name.starts_with("axiom") &&
         name.find_first_of("=>:#[\"") == std::string::npos &&
         name.find("→") == std::string::npos && line.find("}:") == std::string_view::npos &&
         !has_arrow(line.substr(std::min(line.find('}'), line.size())));
}

/// Fractint has no sign after a key.
bool gives_axiom_with_a_sign(std::string_view text) {
  const std::string lower = ascii_lower(text);
  const std::size_t key = lower.find("axiom");
  return key != std::string::npos &&
         trim(std::string_view(lower).substr(key + 5, 8)).find_first_of(":=") == 0 &&
         lower.find("axiom", key + 1) == std::string::npos;
}

/// Where a text has the lines that give a dialect away.
struct Signs {
  explicit Signs(const Document& document) {
    int numbers = 0;
    bool is_at_start = true;
    for (const Passage whole : lines_of(document.text)) {
      const Passage line = trimmed(whole);
      const std::string lower = ascii_lower(line.text.substr(0, 200));
      const std::string_view word = first_word(lower);
      const bool produces =
          (word == "produce" || word == "nproduce") && lower.find("->") == std::string::npos;
      const auto note = [&](std::optional<std::size_t>& sign, bool is_there) {
        sign = !sign && is_there ? line.offset : sign;
      };
      note(lpfg, (lower.starts_with("#include") && lower.find("lpfgall") != std::string::npos) ||
                     (produces && lower.ends_with(';')) ||
                     (lower.starts_with("module ") && lower.ends_with(");")));
      note(python, line.text == "production:" || line.text == "interpretation:" || produces);
      note(header,
           word == "lsystem" && trim(std::string_view(lower).substr(word.size())).starts_with(':'));
      note(trailer, word == "endlsystem");
      note(length, lower.starts_with("derivation length"));
      if (!is_at_start || lower.empty() || lower.starts_with('#') || lower.starts_with("/*"))
        continue;
      is_at_start = parse_number(lower.substr(0, lower.find_first_of("#/"))).has_value();
      note(lparser, is_at_start && ++numbers == 2);
    }
  }

  std::optional<std::size_t> lpfg, python, header, trailer, length, lparser;
};

void refuse_other_dialects(const Document& document, const Signs& signs) {
  const auto refuse = [&](std::optional<std::size_t> sign, const std::string& dialect) {
    if (!sign) return;
    throw InputError(document.point_at(
        *sign, "this is a file of " + dialect + ". lsys reads .lsys, JSON, Fractint and cpfg"));
  };
  refuse(signs.lpfg, "lpfg, whose rules are C++");
  if (signs.trailer || signs.length || document.name.ends_with(".lpy"))
    refuse(signs.python, "L-Py, whose rules are Python");
  refuse(signs.lparser, "Lparser, whose turtle is its own");
}

/// Nothing for what is JSON only by its name or by a brace, with no key in double quotes.
std::optional<FileFormat> format_by_first_lines(const Document& document) {
  bool has_brace = false;
  bool is_in_comment = false;
  for (const Passage whole : lines_of(document.text)) {
    std::string_view line = trim(whole.text);
    if (is_in_comment || line.starts_with("/*")) {
      const std::size_t end = line.find("*/");
      is_in_comment = end == std::string_view::npos;
      line = is_in_comment ? "" : trim(line.substr(end + 2));
    }
    if (line.starts_with(';')) continue;
    if (line.starts_with('[') && trim(line.substr(1)).find_first_not_of('{') != 0)
      line = trim(line.substr(1));
    if (line.starts_with('{')) {
      has_brace = true;
      line = trim(line.substr(1));
    }
    if (line.empty() || line.starts_with('#') || line.starts_with("//") || line.starts_with("/*"))
      continue;
    if (has_brace && starts_with_quote(line)) return FileFormat::json;
    if (opens_entry(line.substr(0, line.find(';'))))
      return gives_axiom_with_a_sign(document.text) && !ascii_lower(document.name).ends_with(".l")
                 ? FileFormat::text
                 : FileFormat::fractint;
    const std::string lower = ascii_lower(line.substr(0, 8));
    const std::string_view key = setting_of({line, 0}).key;
    if (!has_brace && (lower.starts_with("axiom") || lower.starts_with("initial") ||
                       lower.starts_with("ω") || key == "axiom" || key == "premise")) {
      return FileFormat::text;
    }
  }
  const std::string name = ascii_lower(document.name);
  if (name.ends_with(".l")) return FileFormat::fractint;
  return has_brace || name.ends_with(".json") ? std::nullopt : std::optional(FileFormat::text);
}

}  // namespace

FileFormat detect_format(const Document& document) {
  const Signs signs(document);
  refuse_other_dialects(document, signs);
  if (signs.header || signs.trailer) return FileFormat::cpfg;
  const std::optional<FileFormat> format = format_by_first_lines(document);
  if (format == FileFormat::json) return FileFormat::json;
  if (holds_literal_rules(document.text)) return FileFormat::code;
  return format.value_or(FileFormat::json);
}

}  // namespace lsys
