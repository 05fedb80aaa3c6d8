// The keys of settings, under all the names that they go by.
#pragma once

#include <string>
#include <vector>

#include "grammar/text.hpp"

namespace lsys {

struct Setting {
  std::string_view key;  ///< Its usual name. Empty if the line is no setting.
  Excerpt line;
  Excerpt value;
};

Setting setting_of(Excerpt line);

/// The settings of a line such as "n=5, δ=22.5°".
std::vector<Setting> split_settings(const Setting& first);

/// Whether its value is made of symbols, in which much can stand that elsewhere starts a comment.
bool holds_symbols(std::string_view key);

}  // namespace lsys
