// The keys of settings, under all the names that they go by.
#pragma once

#include <optional>
#include <string_view>

#include "grammar/text.hpp"

namespace lsys {

struct WrittenSetting {
  std::string_view key;  ///< Its usual name. Empty if the line is no setting.
  Passage line;
  Passage value;
};

WrittenSetting setting_of(Passage line);

/// Where a comment holds just that setting, as "#angle 35" does.
std::optional<std::size_t> commented_setting(std::string_view text, std::string_view key);

/// Whether its value is made of symbols, in which much can stand that elsewhere starts a comment.
bool holds_symbols(std::string_view key);

/// Whether "#abc" in its value is a colour, rather than a comment.
bool holds_colours(std::string_view key);

}  // namespace lsys
