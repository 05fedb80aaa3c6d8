#include "film/frame_names.hpp"

#include <fmt/format.h>

#include "grammar/text.hpp"
#include "lsys/error.hpp"

namespace lsys {

std::optional<FrameNames> FrameNames::of(const std::filesystem::path& pattern) {
  constexpr std::size_t kMostDigits = 20;
  FrameNames names{pattern.has_parent_path() ? pattern.parent_path() : "."};
  const std::string name = pattern.filename();
  for (std::size_t at = 0; at < name.size(); ++at) {
    const std::size_t letter = name.find_first_not_of("0123456789", at + 1);
    if (name[at] != '%' || letter == std::string::npos || name[letter] != 'd') {
      (names.digits > 0 ? names.after : names.before) += name[at];
      if (name.compare(at, 2, "%%") == 0) ++at;
      continue;
    }
    if (names.digits > 0)
      throw InputError(in_quotes(name) + " has two places for the frame's number");
    names.digits = std::clamp<std::size_t>(
        parse_whole_number(name.substr(at + 1, letter - at - 1)).value_or(1), 1, kMostDigits);
    at = letter;
  }
  return names.digits > 0 ? std::optional(names) : std::nullopt;
}

std::string FrameNames::operator[](std::size_t frame) const {
  return fmt::format("{}{:0{}}{}", before, frame, digits, after);
}

}  // namespace lsys
