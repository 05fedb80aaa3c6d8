// Results go to standard output, and everything else to standard error.
#pragma once

#include <string>
#include <string_view>

#include "lsys/error.hpp"

namespace lsys::cli {

/// Throws an Error if standard output does not take it.
void print(std::string_view text);

/// One line on standard error, after the program's name.
void report(std::string_view message);

WarningSink warnings(bool quiet);

/// A JSON string, with its quotes.
std::string json_string(std::string_view text);

}  // namespace lsys::cli
