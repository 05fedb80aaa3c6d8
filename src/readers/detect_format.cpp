#include "readers/detect_format.hpp"

#include "grammar/text.hpp"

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
         name.find_first_of("=>:#[\"") == std::string::npos && name.find("→") == std::string::npos;
}

}  // namespace

FileFormat detect_format(const Document& document) {
  bool has_brace = false;
  bool is_in_comment = false;
  for (const Excerpt whole : lines_of(document.text)) {
    std::string_view line = trim(whole.text);
    if (is_in_comment || line.starts_with("/*")) {
      const std::size_t end = line.find("*/");
      is_in_comment = end == std::string_view::npos;
      line = is_in_comment ? "" : trim(line.substr(end + 2));
    }
    if (line.starts_with(';')) continue;
    if (line.starts_with('{')) {
      has_brace = true;
      line = trim(line.substr(1));
    }
    if (line.empty() || line.starts_with('#') || line.starts_with("//") || line.starts_with("/*"))
      continue;
    if (has_brace && starts_with_quote(line)) return FileFormat::json;
    if (opens_entry(line.substr(0, line.find(';')))) return FileFormat::fractint;
    const std::string lower = ascii_lower(line.substr(0, 8));
    if (!has_brace &&
        (lower.starts_with("axiom") || lower.starts_with("initial") || lower.starts_with("ω"))) {
      return FileFormat::text;
    }
  }
  const std::string name = ascii_lower(document.name);
  if (name.ends_with(".l")) return FileFormat::fractint;
  return has_brace || name.ends_with(".json") ? FileFormat::json : FileFormat::text;
}

}  // namespace lsys
