// Running a command. Only command.cpp sees CLI11, which is slow to compile.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "request/flags.hpp"

namespace lsys::cli {

/// Gets the arguments as they were typed. Returns the exit status.
using Run = std::function<int(const std::vector<std::string>&)>;

struct Command {
  const char* name;
  const char* summary;
  const char* examples;
  /// Declares the flags. The result runs after they are parsed.
  std::function<Run(const Flags&)> declare;
};

/// Runs `command` on the arguments that follow its name.
int run_command(const Command& command, const std::vector<std::string>& arguments);

}  // namespace lsys::cli
