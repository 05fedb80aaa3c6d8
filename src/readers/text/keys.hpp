// The keys of settings, under all the names that they go by.
#pragma once

#include <string_view>

#include "grammar/text.hpp"

namespace lsys {

struct WrittenSetting {
  std::string_view key;  ///< Its usual name. Empty if the line is no setting.
  Excerpt line;
  Excerpt value;
};

WrittenSetting setting_of(Excerpt line);

/// Whether its value is made of symbols, in which much can stand that elsewhere starts a comment.
bool holds_symbols(std::string_view key);

}  // namespace lsys
