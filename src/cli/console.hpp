// Results go to standard output, and everything else to standard error.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "lsys/error.hpp"

namespace lsys::cli {

inline constexpr int kFailure = 1;
inline constexpr int kBadInput = 2;

/// Throws an Error if standard output does not take it.
void print(std::string_view text);

/// One line on standard error, after the program's name.
void report(std::string_view message);

/// Shows a line on a terminal's standard error, until the next of these calls takes its place.
void show_status(std::string_view line);

/// While muted, nothing is printed or reported.
void set_muted(bool muted);

WarningSink warnings(bool quiet);

/// Keeps files and sockets from taking the place of a standard stream that is closed.
void reserve_standard_streams();

/// The body of each `main`: it turns errors into a message and an exit status.
int run_program(int argc, char** argv,
                const std::function<int(const std::vector<std::string>&)>& program);

}  // namespace lsys::cli
