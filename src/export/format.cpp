#include "export/format.hpp"

#include <fmt/core.h>

#include <array>
#include <filesystem>

#include "grammar/text.hpp"

namespace lsys {

const Format& format_of(const Output& output) {
  constexpr std::array kFormats{&kSvgFormat, &kPngFormat, &kNpyFormat, &kTxtFormat};
  std::string name = ascii_lower(output.format);
  if (name.empty()) name = ascii_lower(std::filesystem::path(output.path).extension().string());
  if (name.starts_with('.')) name.erase(0, 1);

  std::string known;
  for (const Format* format : kFormats) {
    if (format->name == name) return *format;
    known.append(known.empty() ? "" : ", ").append(format->name);
  }
  if (!output.format.empty()) {
    throw InputError(fmt::format("{} is not a format; the formats are {}", in_quotes(name), known));
  }
  throw InputError(
      fmt::format("cannot tell a format from the name {}; end it in one of {}, or add --format",
                  in_quotes(output.path), known));
}

}  // namespace lsys
