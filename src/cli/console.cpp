#include "cli/console.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "export/output_file.hpp"
#include "grammar/text.hpp"

namespace lsys::cli {

void print(std::string_view text) { OutputFile("-", {}).write(text); }

void report(std::string_view message) {
  const std::string line = fmt::format("lsys: {}\n", message);
  static_cast<void>(std::fwrite(line.data(), 1, line.size(), stderr));  // Nowhere left to complain.
}

WarningSink warnings(bool quiet) {
  if (quiet) return {};
  return [](const std::string& message) { report("warning: " + message); };
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (std::size_t at = 0; at < text.size();) {
    const Character character = character_at(text, at);
    const char32_t code = character.code;
    if (code < 0x20 || (code >= 0x7F && code < 0xA0)) {
      quoted += fmt::format("\\u{:04x}", static_cast<unsigned>(code));
    } else {
      quoted += (code == '"' || code == '\\' ? "\\" : "") + encode_utf8(code);
    }
    at += character.size;
  }
  return quoted + '"';
}

}  // namespace lsys::cli
